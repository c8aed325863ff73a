#include "formats/load.h"

#include "base/file.h"
#include "base/text.h"

#include <string.h>

enum { START_BYTES = 4096 };

/* Formats with a signature come before those that are told by the look of their text. */
static const ag_format *const FORMATS[] = {
    &ag_format_mufflon,
    &ag_format_s72,
    &ag_format_ssdd,
    &ag_format_nff,
};

typedef struct other_file { /* One that users may take for a scene. */
    const char *signature, *extension, *explanation;
} other_file;

static const other_file OTHER_FILES[] = {
    {"Mats", ".mff", "this is the geometry of a Mufflon scene; give the .json file that refers to it"},
    {NULL, ".b72", "this is a vertex buffer of a Scene'72 scene; give the .s72 file that refers to it"},
    {"ASPATHS", ".aspaths", "this is a recording of light paths, not a scene"},
    {"\x89PNG", ".png", "this is a PNG image, not a scene"},
    {"\xff\xd8\xff", ".jpg", "this is a JPEG image, not a scene"},
    {"v/1\x01", ".exr", "this is an OpenEXR image, not a scene"},
    {"\x1f\x8b", ".gz", "this is a gzip archive; unpack it first"},
    {"PK\x03\x04", ".zip", "this is a zip archive; unpack it first"},
    {"version https://git-lfs", NULL, "this is a Git LFS pointer; fetch the file with `git lfs pull`"},
};

static const char *explain_by_content(const ag_bytes *start) {
    for (size_t i = 0; i < AG_COUNT_OF(OTHER_FILES); i++) {
        const char *signature = OTHER_FILES[i].signature;
        if (signature && strncmp((const char *)start->data, signature, strlen(signature)) == 0)
            return OTHER_FILES[i].explanation;
    }
    return NULL;
}

static const char *explain_by_extension(const char *path) {
    for (size_t i = 0; i < AG_COUNT_OF(OTHER_FILES); i++)
        if (OTHER_FILES[i].extension && ag_path_has_extension(path, OTHER_FILES[i].extension))
            return OTHER_FILES[i].explanation;
    return "this is no Mufflon (.json), Scene'72 (.s72), NFF (.nff) or SSDD (.ssdd) file";
}

static const ag_format *find_format(const char *path, const char *start) {
    for (size_t i = 0; i < AG_COUNT_OF(FORMATS); i++)
        if (FORMATS[i]->recognises(start))
            return FORMATS[i];
    for (size_t i = 0; i < AG_COUNT_OF(FORMATS); i++)
        if (ag_path_has_extension(path, FORMATS[i]->extension))
            return FORMATS[i];
    return NULL;
}

static const ag_format *detect(const char *path, const ag_bytes *start, ag_error *err) {
    const char *explanation = start->size == 0 ? "the file is empty" : explain_by_content(start);
    if (explanation) {
        ag_fail(err, path, "%s", explanation);
        return NULL;
    }
    ag_text text;
    if (!ag_text_decode(start->data, start->size, &text)) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    const ag_format *format = find_format(path, text.data);
    ag_text_free(&text);
    if (!format)
        ag_fail(err, path, "%s", explain_by_extension(path));
    return format;
}

const ag_format *ag_format_detect(const char *path, ag_error *err) {
    ag_bytes start;
    if (!ag_file_read_start(path, START_BYTES, &start, err))
        return NULL;
    const ag_format *format = detect(path, &start, err);
    ag_bytes_free(&start);
    return format;
}
