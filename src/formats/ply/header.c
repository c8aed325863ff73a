#include "formats/ply/header.h"

#include "base/limits.h"

#include <stdlib.h>

static const struct {
    const char *names[2];
    ag_ply_type type;
} TYPES[] = {{{"char", "int8"}, {1, false, true}},    {{"uchar", "uint8"}, {1, false, false}},
             {{"short", "int16"}, {2, false, true}},  {{"ushort", "uint16"}, {2, false, false}},
             {{"int", "int32"}, {4, false, true}},    {{"uint", "uint32"}, {4, false, false}},
             {{"long", "int64"}, {8, false, true}},   {{"ulong", "uint64"}, {8, false, false}},
             {{"float", "float32"}, {4, true, true}}, {{"double", "float64"}, {8, true, true}}};

static bool expect(ag_scanner *in, const char *what, ag_token *word, ag_error *err) {
    return ag_scan_word_in_line(in, word) || ag_scan_fail(in, err, "the line lacks %s", what);
}

static bool to_type(const ag_scanner *in, ag_token word, ag_ply_type *out, ag_error *err) {
    for (size_t i = 0; i < AG_COUNT_OF(TYPES); i++)
        if (ag_token_is(word, TYPES[i].names[0]) || ag_token_is(word, TYPES[i].names[1])) {
            *out = TYPES[i].type;
            return true;
        }
    return ag_scan_fail(in, err, "\"%.*s\" is no type of PLY, such as uchar, int or float",
                        AG_TOKEN_ARGS(word));
}

static bool read_format(ag_scanner *in, ag_ply_header *out, ag_error *err) {
    static const char *const NAMES[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    ag_token word;
    if (!expect(in, "an encoding", &word, err))
        return false;
    for (size_t i = 0; i < AG_COUNT_OF(NAMES); i++)
        if (ag_token_is_ignoring_case(word, NAMES[i])) {
            out->encoding = (ag_ply_encoding)i;
            return true;
        }
    return ag_scan_fail(in, err, "the format \"%.*s\" is none of %s, %s and %s", AG_TOKEN_ARGS(word),
                        NAMES[0], NAMES[1], NAMES[2]);
}

static bool read_element(ag_scanner *in, ag_ply_header *out, ag_error *err) {
    ag_ply_element element = {.line = in->line, .first_property = out->properties.count};
    ag_token count;
    if (!expect(in, "a name", &element.name, err) || !expect(in, "a count", &count, err) ||
        !ag_token_to_uint(in, count, "element", &element.count, err))
        return false;
    if (element.count > AG_MAX_MODEL_ITEMS)
        return ag_scan_fail(in, err, "the count %u is beyond the limit of %u", element.count,
                            AG_MAX_MODEL_ITEMS);
    return AG_LIST_APPEND(out->elements, element) || ag_fail_out_of_memory(err, in->file);
}

static bool read_property(ag_scanner *in, ag_ply_header *out, ag_error *err) {
    ag_ply_property property = {0};
    ag_token word;
    if (out->elements.count == 0)
        return ag_scan_fail(in, err, "a property comes before any element");
    if (++out->elements.items[out->elements.count - 1].property_count > AG_MAX_PLY_PROPERTIES)
        return ag_scan_fail(in, err, "the element has more than the limit of %u properties",
                            AG_MAX_PLY_PROPERTIES);
    if (!expect(in, "a type", &word, err))
        return false;
    if (ag_token_is(word, "list") &&
        !(expect(in, "a type", &word, err) && to_type(in, word, &property.count_type, err) &&
          expect(in, "a second type", &word, err)))
        return false;
    return to_type(in, word, &property.type, err) && expect(in, "a name", &property.name, err) &&
           (AG_LIST_APPEND(out->properties, property) || ag_fail_out_of_memory(err, in->file));
}

/* Old versions of Blender leave out the keyword `comment`, so any other line is taken for one. */
static bool read_comment(ag_scanner *in, ag_ply_header *out, ag_error *err) {
    ag_token word;
    ag_scan_word_in_line(in, &word);
    const ag_token rest = ag_scan_rest_of_line(in);
    if (ag_token_is_ignoring_case(word, "TextureFile") && rest.length > 0)
        return AG_LIST_APPEND(out->textures, rest) || ag_fail_out_of_memory(err, in->file);
    out->is_blenders |= memmem(rest.text, rest.length, "Blender", 7) != NULL;
    return true;
}

static bool read_line(ag_scanner *in, ag_token keyword, ag_ply_header *out, ag_error *err) {
    if (ag_token_is(keyword, "format"))
        return read_format(in, out, err);
    if (ag_token_is(keyword, "element"))
        return read_element(in, out, err);
    return ag_token_is(keyword, "property") ? read_property(in, out, err) : read_comment(in, out, err);
}

bool ag_ply_read_header(ag_scanner *in, ag_ply_header *out, ag_error *err) {
    *out = (ag_ply_header){0};
    ag_token word;
    if (!ag_scan_word(in, &word) || !ag_token_is_ignoring_case(word, "ply"))
        return ag_scan_fail(in, err, "a PLY file must start with \"ply\"");
    const bool ends_lines_in_cr = in->end - in->at > 1 && in->at[0] == '\r' && in->at[1] != '\n';
    bool has_format = false;
    for (ag_scan_next_line(in); ag_scan_word(in, &word); ag_scan_next_line(in)) {
        if (ag_token_is(word, "end_header")) {
            if (!has_format)
                return ag_scan_fail(in, err, "the header has no \"format\"");
            const char *end = ag_scan_at_line_end(in) && in->at < in->end ? in->at + 1 : NULL;
            ag_scan_next_line(in);
            if (ends_lines_in_cr && end) /* An LF after it is data. */
                in->at = end;
            return true;
        }
        has_format |= ag_token_is(word, "format");
        if (!read_line(in, word, out, err))
            return false;
    }
    return ag_scan_fail(in, err, "the file ends before \"end_header\"");
}

void ag_ply_header_free(ag_ply_header *header) {
    free(header->elements.items);
    free(header->properties.items);
    free(header->textures.items);
}
