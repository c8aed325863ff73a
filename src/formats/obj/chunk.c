#include "formats/obj/chunk.h"

#include "base/limits.h"
#include "base/number.h"

#include <stdlib.h>

enum { MOST_NUMBERS = 8 };

typedef struct parser {
    ag_scanner in;
    ag_obj_chunk *chunk;
    ag_soup *soup;
    ag_error *err;
} parser;

static bool out_of_memory(const parser *self) {
    return ag_fail_out_of_memory(self->err, self->in.file);
}

/* A backslash at the end of a line joins the next one to it. */
static bool next_word_of_any_kind(ag_scanner *in, ag_token *word) {
    while (ag_scan_word_in_line(in, word)) {
        if (word->text[word->length - 1] != '\\' || !ag_scan_at_line_end(in))
            return true;
        ag_scan_next_line(in);
        if (--word->length > 0)
            return true;
    }
    return false;
}

/* Nearly every word is plain ASCII after one space, and most of the time goes into finding its end. */
static inline bool next_word(ag_scanner *in, ag_token *word) {
    const char *const start = in->at + (in->at < in->end && *in->at == ' '), *at = start;
    while (at < in->end && (signed char)*at > '#' && *at != '\\')
        at++;
    if (at == in->end || !(*at == '\n' || *at == '\r' || (*at == ' ' && at > start)))
        return next_word_of_any_kind(in, word);
    *word = (ag_token){start, (size_t)(at - start)};
    in->at = at;
    return at > start;
}

static bool read_numbers(parser *self, const char *what, size_t fewest, double numbers[MOST_NUMBERS],
                         size_t *count) {
    ag_token word;
    for (*count = 0; next_word(&self->in, &word); ++*count) {
        if (*count == MOST_NUMBERS)
            return ag_scan_fail(&self->in, self->err, "%s has more than %d numbers", what, MOST_NUMBERS);
        if (!ag_token_to_double(&self->in, word, what, &numbers[*count], self->err))
            return false;
        if (fabs(numbers[*count]) > AG_MAX_COORDINATE)
            return ag_scan_fail(&self->in, self->err, "%s: \"%.*s\" is beyond the limit of %.0e", what,
                                AG_TOKEN_ARGS(word), AG_MAX_COORDINATE);
    }
    return *count >= fewest || ag_scan_fail(&self->in, self->err, "%s needs %zu number%s, found %zu", what,
                                            fewest, fewest > 1 ? "s" : "", *count);
}

/* A fourth number is a weight, which only curves use. Numbers four to six are a colour. */
static bool read_point(parser *self) {
    ag_soup *soup = self->soup;
    double n[MOST_NUMBERS] = {0};
    size_t count = 0;
    if (!read_numbers(self, "v", 3, n, &count))
        return false;
    const ag_rgb color = {(float)n[3], (float)n[4], (float)n[5]};
    return ((count < 6 || (AG_LIST_PAD(soup->colors, soup->points.count, &AG_NO_COLOR) &&
                           AG_LIST_APPEND(soup->colors, color))) &&
            ag_soup_add_point(soup, (ag_dvec3){n[0], n[1], n[2]})) ||
           out_of_memory(self);
}

static bool read_uv(parser *self) {
    double n[MOST_NUMBERS] = {0};
    size_t count = 0;
    return read_numbers(self, "vt", 1, n, &count) &&
           (AG_LIST_APPEND(self->soup->uvs, ((ag_vec2){(float)n[0], (float)n[1]})) || out_of_memory(self));
}

/* Exporters write "nan" or "-1.#IND" for the normal of a face that has no area. */
static bool is_undefined(ag_scanner in) {
    ag_token word;
    double value = 0.0;
    return next_word(&in, &word) &&
           (ag_parse_double(word.text, word.length, &value) == AG_NUMBER_NOT_FINITE ||
            (in.end - in.at > 3 && memcmp(in.at - 1, ".#", 2) == 0));
}

static bool read_normal(parser *self) {
    const ag_scanner start = self->in;
    double n[MOST_NUMBERS] = {0};
    size_t count = 0;
    const bool is_read = read_numbers(self, "vn", 3, n, &count);
    if (!is_read && !is_undefined(start))
        return false;
    const ag_vec3 normal = is_read ? ag_normalize(ag_narrow((ag_dvec3){n[0], n[1], n[2]})) : (ag_vec3){0};
    return AG_LIST_APPEND(self->soup->normals, normal) || out_of_memory(self);
}

static inline bool add_index(parser *self, ag_corner_index kind, int64_t index) {
    const ag_soup *soup = self->soup;
    const int64_t needed = index > 0 ? index : -index - (int64_t)ag_obj_item_count(soup, (int)kind);
    ag_obj_reach *reach = index > 0 ? &self->chunk->forwards[kind] : &self->chunk->backwards[kind];
    if (needed > reach->needed)
        *reach = (ag_obj_reach){needed, index, self->in.line};
    ag_index_list *list = &self->soup->corners[kind];
    const size_t corner = soup->corners[AG_CORNER_POINT].count - (kind != AG_CORNER_POINT);
    return (AG_LIST_PAD(*list, corner, &(uint32_t){AG_NO_INDEX}) &&
            AG_LIST_APPEND(*list, (uint32_t)(index > 0 ? index - 1 : AG_OBJ_RELATIVE - needed))) ||
           out_of_memory(self);
}

/* v, v/vt, v//vn or v/vt/vn */
static bool read_corner(parser *self, ag_token word) {
    const char *at = word.text, *end = at + word.length;
    for (ag_corner_index kind = AG_CORNER_POINT; kind <= AG_CORNER_NORMAL; kind++) {
        const char *start = at;
        const bool is_negative = at < end && *at == '-';
        at += at < end && (*at == '-' || *at == '+');
        int64_t size = 0;
        for (; at < end && *at >= '0' && *at <= '9'; at++)
            size = size <= AG_MAX_MODEL_ITEMS ? 10 * size + (*at - '0') : size;
        if ((at < end && *at != '/') || (at == start && kind == AG_CORNER_POINT))
            break;
        if (at > start && (size == 0 || size > AG_MAX_MODEL_ITEMS))
            return ag_scan_fail(&self->in, self->err, "f: an index in \"%.*s\" is out of range; %s",
                                AG_TOKEN_ARGS(word), size == 0 ? "they start at 1" : "it is too large");
        if (at > start && !add_index(self, kind, is_negative ? -size : size))
            return false;
        if (at++ == end)
            return true;
    }
    return ag_scan_fail(&self->in, self->err, "f: \"%.*s\" is not of the form v, v/vt, v//vn or v/vt/vn",
                        AG_TOKEN_ARGS(word));
}

static bool read_face(parser *self) {
    ag_index_list *corners = self->soup->corners;
    const size_t first = corners[AG_CORNER_POINT].count;
    uint32_t count = 0;
    for (ag_token word; next_word(&self->in, &word); count++) {
        if (count == AG_MAX_POLYGON_VERTICES)
            return ag_scan_fail(&self->in, self->err, "the face has more than the limit of %u corners",
                                count);
        if (!read_corner(self, word))
            return false;
    }
    if (count >= 3)
        return AG_LIST_APPEND(self->soup->face_sizes, (uint16_t)count) || out_of_memory(self);
    if (self->chunk->short_face_line == 0)
        self->chunk->short_face_line = self->in.line;
    for (int kind = 0; kind < AG_OBJ_INDEX_KINDS; kind++)
        corners[kind].count = corners[kind].count < first ? corners[kind].count : first;
    return true;
}

/* A name may hold '#', and is not continued. */
static bool keep_statement(parser *self, ag_token keyword) {
    ag_scanner words = self->in;
    const ag_obj_statement statement = {keyword, ag_scan_rest_of_line(&self->in), words.line,
                                        self->soup->face_sizes.count};
    if (!ag_token_is(keyword, "usemtl") && keyword.text[0] != '#') {
        for (ag_token word; next_word(&words, &word);)
            continue;
        self->in = words;
    }
    return AG_LIST_APPEND(self->chunk->statements, statement) || out_of_memory(self);
}

static bool read_statement(parser *self) {
    ag_token word;
    if (self->in.end - self->in.at > 5 && memcmp(self->in.at, "#MRGB", 5) == 0) {
        self->in.at += 5;
        return keep_statement(self, (ag_token){self->in.at - 5, 5});
    }
    if (!next_word(&self->in, &word))
        return true;
    if (word.length == 1 && word.text[0] == 'f')
        return read_face(self);
    if (word.length == 1 && word.text[0] == 'v')
        return read_point(self);
    if (word.length == 2 && word.text[0] == 'v' && (word.text[1] == 't' || word.text[1] == 'n'))
        return word.text[1] == 't' ? read_uv(self) : read_normal(self);
    return keep_statement(self, word);
}

static bool parse(parser *self, const char *file) {
    ag_obj_chunk *chunk = self->chunk;
    const char *zero = memchr(chunk->text, 0, chunk->size);
    self->in = ag_scanner_of(chunk->text, chunk->size, file, '#');
    if (zero) {
        for (ag_scanner next = self->in; next.at <= zero; ag_scan_next_line(&next))
            self->in = next;
        return ag_scan_fail(&self->in, self->err, "has a zero byte, so it is not a text file");
    }
    if (!ag_text_is_ascii(chunk->text, chunk->size)) {
        if (!ag_text_decode(chunk->text, chunk->size, &chunk->decoded))
            return out_of_memory(self);
        self->in = ag_scanner_of(chunk->decoded.data, chunk->decoded.size, file, '#');
    }
    for (; self->in.at < self->in.end; ag_scan_next_line(&self->in))
        if (!read_statement(self))
            return false;
    chunk->line_ends = self->in.line - 1;
    return true;
}

void ag_obj_parse_chunk(ag_obj_chunk *chunk, const char *file) {
    ag_soup *soup = &chunk->soup;
    soup->points.count = soup->residuals.count = soup->uvs.count = soup->normals.count = 0;
    soup->colors.count = soup->face_sizes.count = chunk->statements.count = chunk->short_face_line = 0;
    for (int kind = 0; kind < AG_OBJ_INDEX_KINDS; kind++) {
        soup->corners[kind].count = 0;
        chunk->forwards[kind] = chunk->backwards[kind] = (ag_obj_reach){0};
    }
    ag_text_free(&chunk->decoded);
    chunk->has_failed = !parse(&(parser){.chunk = chunk, .soup = soup, .err = &chunk->error}, file);
}

void ag_obj_chunk_free(ag_obj_chunk *chunk) {
    ag_soup_free(&chunk->soup);
    free(chunk->statements.items);
    ag_text_free(&chunk->decoded);
}

/* A CR at the very end may be half of a CRLF. Bytes beyond ASCII may be no-break spaces. */
size_t ag_obj_whole_statements(const char *text, size_t size) {
    for (size_t end = size; end > 0; end--) {
        if (text[end - 1] != '\n' && (text[end - 1] != '\r' || end == size || text[end] == '\n'))
            continue;
        size_t last = end - 1 - (end > 1 && text[end - 1] == '\n' && text[end - 2] == '\r');
        while (last > 0 && text[last - 1] != '\n' && text[last - 1] != '\r' &&
               (signed char)text[last - 1] <= ' ')
            last--;
        if (last == 0 || text[last - 1] != '\\')
            return end;
    }
    return 0;
}
