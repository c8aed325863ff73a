#include "formats/ply/reader.h"

#include "base/io/file.h"
#include "base/limits.h"
#include "formats/ply/elements.h"

#include <stdlib.h>

static bool keep_textures(const ag_ply_header *header, ag_ply *out) {
    for (size_t i = 0; i < header->textures.count; i++) {
        const ag_token name = header->textures.items[i];
        const char *copy = ag_arena_string(&out->arena, name.text, name.length);
        if (!copy || !AG_LIST_APPEND(out->textures, copy))
            return false;
    }
    return true;
}

static bool parse_narrow(const char *text, size_t size, const char *file, const ag_notes *notes, ag_ply *out,
                         ag_error *err) {
    ag_ply_values values = {.in = ag_scanner_of(text, size, file, 0), .start = text, .err = err};
    ag_ply_header header;
    bool is_read = ag_ply_read_header(&values.in, &header, err);
    values.encoding = header.encoding;
    out->is_blenders = header.is_blenders;
    is_read = is_read && (keep_textures(&header, out) || ag_fail_out_of_memory(err, file)) &&
              ag_ply_read_elements(&header, &values, notes, &out->soup);
    ag_ply_header_free(&header);
    return is_read;
}

/* Binary data must not be decoded, and plain ASCII need not be. */
static bool needs_decoding(const char *text, size_t size) {
    ag_scanner in = ag_scanner_of(text, size, NULL, 0);
    if (ag_text_is_wide(text, size))
        return true;
    if (ag_text_is_ascii(text, size))
        return false;
    for (ag_token word; ag_scan_word(&in, &word); ag_scan_next_line(&in))
        if (word.length >= 6 && memcmp(word.text, "format", 6) == 0) {
            const ag_token rest = ag_scan_rest_of_line(&in);
            return !memmem(word.text, (size_t)(rest.text + rest.length - word.text), "binary", 6);
        }
    return false;
}

bool ag_ply_parse(const void *bytes, size_t size, const char *file, const ag_notes *notes, ag_ply *out,
                  ag_error *err) {
    *out = (ag_ply){0};
    if (!needs_decoding(bytes, size))
        return parse_narrow(bytes, size, file, notes, out, err);
    ag_text text;
    const bool is_read = (ag_text_decode(bytes, size, &text) || ag_fail_out_of_memory(err, file)) &&
                         parse_narrow(text.data, text.size, file, notes, out, err);
    ag_text_free(&text);
    return is_read;
}

bool ag_ply_read(const char *path, const ag_notes *notes, ag_ply *out, ag_error *err) {
    *out = (ag_ply){0};
    ag_bytes bytes;
    const bool is_read = ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &bytes, err) &&
                         ag_ply_parse(bytes.data, bytes.size, path, notes, out, err);
    ag_bytes_free(&bytes);
    return is_read;
}

void ag_ply_free(ag_ply *ply) {
    ag_soup_free(&ply->soup);
    free((void *)ply->textures.items);
    ag_arena_free(&ply->arena);
    *ply = (ag_ply){0};
}
