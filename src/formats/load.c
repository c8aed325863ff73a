#include "formats/load.h"

#include "base/io/gzip.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { START_BYTES = 4096 };

#define FORMAT_ADDRESS(name) &ag_format_##name,
static const ag_format *const FORMATS[] = {AG_FORMAT_KINDS(FORMAT_ADDRESS)};

typedef struct other_file { /* One that users may take for a scene. */
    const char *signature, *extension, *explanation;
} other_file;

static const other_file OTHER_FILES[] = {
    {"Mats", ".mff", "this is the geometry of a Mufflon scene; give the .json file that refers to it"},
    {NULL, ".b72", "this is a vertex buffer of a Scene'72 scene; give the .s72 file that refers to it"},
    {NULL, ".mtl", "this is the material library of an OBJ model; give the .obj file that refers to it"},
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

static bool fail_as_unknown(const char *path, ag_error *err) {
    for (size_t i = 0; i < AG_COUNT_OF(OTHER_FILES); i++)
        if (OTHER_FILES[i].extension && ag_path_has_extension(path, OTHER_FILES[i].extension))
            return ag_fail(err, path, "%s", OTHER_FILES[i].explanation);
    char list[sizeof err->message] = "";
    for (size_t i = 0; i < AG_COUNT_OF(FORMATS); i++) {
        const char *separator = i + 1 < AG_COUNT_OF(FORMATS) ? ", " : " or ";
        const size_t used = strlen(list);
        (void)snprintf(list + used, sizeof list - used, "%s%s (%s)", i > 0 ? separator : "", FORMATS[i]->name,
                       FORMATS[i]->extensions[0]);
    }
    return ag_fail(err, path, "this is no %s file", list);
}

static bool has_extension_of(const ag_format *format, const char *path) {
    for (size_t i = 0; i < AG_MAX_FORMAT_EXTENSIONS && format->extensions[i]; i++)
        if (ag_path_has_extension(path, format->extensions[i]))
            return true;
    return false;
}

static const ag_format *find_format(const char *path, const ag_file_start *start) {
    const ag_format *best = NULL;
    int best_score = 2 * AG_MATCH_UNKNOWN;
    for (size_t i = 0; i < AG_COUNT_OF(FORMATS); i++) {
        const int score = 2 * (int)FORMATS[i]->recognises(start) + has_extension_of(FORMATS[i], path);
        if (score > best_score) {
            best = FORMATS[i];
            best_score = score;
        }
    }
    return best;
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
    const ag_format *format = find_format(path, &(ag_file_start){start->data, start->size, text.data});
    ag_text_free(&text);
    if (!format)
        fail_as_unknown(path, err);
    return format;
}

/* Of a file that is compressed with gzip: its format, if that reads such files. */
static const ag_format *detect_within(const char *path, ag_error *err) {
    ag_bytes start;
    if (!ag_file_unpack_start(path, START_BYTES, &start, err))
        return NULL;
    char *inner = strndup(path, strlen(path) - (ag_path_has_extension(path, ".gz") ? strlen(".gz") : 0));
    const ag_format *format = inner ? detect(inner, &start, NULL) : NULL;
    free(inner);
    ag_bytes_free(&start);
    return format && format->may_be_compressed ? format : NULL;
}

const ag_format *ag_format_detect(const char *path, ag_error *err) {
    ag_bytes start;
    if (!ag_file_read_start(path, START_BYTES, &start, err))
        return NULL;
    const ag_format *format = detect(path, &start, err);
    if (ag_is_gzip(start.data, start.size)) /* Unless this fails otherwise, the error says to unpack it. */
        format = detect_within(path, err);
    ag_bytes_free(&start);
    return format;
}
