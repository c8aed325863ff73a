#include "formats/obj/joiner.h"

#include "base/limits.h"
#include "base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

enum { MOST_WARNINGS = 32 };

static const char *const ITEMS[AG_OBJ_INDEX_KINDS] = {"v", "vt", "vn"};

/* Once for each subject. */
static void warn(ag_obj_joiner *self, uint32_t line, const char *subject) {
    if (self->warned.count >= MOST_WARNINGS || ag_name_map_get(&self->warned, subject) != AG_NOT_FOUND)
        return;
    ag_name_map_put(&self->warned, subject, 0); /* If memory runs out, it may come again. */
    ag_note(self->notes, "%s:%u: warning: skipping %s", self->file, line, subject);
}

static bool is_one_of(ag_token keyword, const char *spaced_list) {
    ag_scanner in = ag_scanner_of(spaced_list, strlen(spaced_list), NULL, 0);
    for (ag_token word; ag_scan_word(&in, &word);)
        if (word.length == keyword.length && memcmp(word.text, keyword.text, word.length) == 0)
            return true;
    return false;
}

static void skip_statement(ag_obj_joiner *self, ag_token keyword, uint32_t line) {
    if (is_one_of(keyword, "g o mg lod bevel c_interp d_interp ctech stech shadow_obj trace_obj"))
        return;
    char subject[128];
    ag_snprintf(subject, sizeof subject, "\"%.*s\", which is not supported", AG_TOKEN_ARGS(keyword));
    if (is_one_of(keyword, "l p"))
        warn(self, line, "points and lines, which have no area");
    else if (is_one_of(keyword, "vp cstype deg bmat step curv curv2 surf parm trim hole scrv sp end con"))
        warn(self, line, "free-form curves and surfaces; export them as polygons");
    else
        warn(self, line, subject);
}

/* ZBrush's colours follow the points, in comments. Each has the hexadecimal digits MMRRGGBB; M is a mask. */
static bool add_polypaint(ag_obj_joiner *self, ag_token text) {
    for (size_t at = 0; at + 8 <= text.length && isxdigit((unsigned char)text.text[at]); at += 8) {
        char digits[9] = "";
        memcpy(digits, text.text + at, 8);
        const unsigned long bits = strtoul(digits, NULL, 16);
        const ag_rgb color = {(float)(bits >> 16 & 255), (float)(bits >> 8 & 255), (float)(bits & 255)};
        if (!AG_LIST_APPEND(self->polypaint, ag_rgb_scale(color, 1.0f / 255.0f)))
            return false;
    }
    return true;
}

static bool use_material(ag_obj_joiner *self, ag_token name, uint32_t line) {
    self->material.count = 0;
    self->material_line = line;
    if (!AG_LIST_RESERVE(self->material, name.length + 1))
        return false;
    memcpy(self->material.items, name.text, name.length);
    self->material.items[name.length] = '\0';
    self->material.count = name.length;
    return true;
}

static bool add_library(ag_obj_joiner *self, ag_token names, uint32_t line) {
    char *text = strndup(names.text, names.length);
    const bool added = text && (!*text || ag_name_map_get(&self->out->libraries, text) != AG_NOT_FOUND ||
                                ag_name_map_put(&self->out->libraries, text, line));
    free(text);
    return added;
}

static bool set_smoothing_group(ag_obj_joiner *self, ag_token rest, uint32_t line, ag_error *err) {
    ag_scanner in = ag_scanner_of(rest.text, rest.length, self->file, '#');
    in.line = line;
    ag_token word;
    const bool is_off = !ag_scan_word(&in, &word) || is_one_of(word, "off OFF Off null");
    self->smoothing_group = !is_off;
    return is_off || ag_token_is_ignoring_case(word, "on") ||
           ag_token_to_uint(&in, word, "s", &self->smoothing_group, err);
}

static bool obey(ag_obj_joiner *self, const ag_obj_statement *statement, ag_error *err) {
    const uint32_t line = self->lines + statement->line;
    bool has_memory = true;
    if (ag_token_is(statement->keyword, "s"))
        return set_smoothing_group(self, statement->rest, line, err);
    if (ag_token_is(statement->keyword, "usemtl"))
        has_memory = use_material(self, statement->rest, line);
    else if (ag_token_is(statement->keyword, "mtllib"))
        has_memory = add_library(self, statement->rest, line);
    else if (ag_token_is(statement->keyword, "#MRGB"))
        has_memory = add_polypaint(self, statement->rest);
    else
        skip_statement(self, statement->keyword, line);
    return has_memory || ag_fail_out_of_memory(err, self->file);
}

/* A material gets its number from its first face, so one that no face has cannot light the scene. */
static bool start_run(ag_obj_joiner *self, size_t first_face, ag_error *err) {
    const char *name = self->material.count > 0 ? self->material.items : "";
    size_t number = ag_name_map_get(&self->material_numbers, name);
    if (number == AG_NOT_FOUND) {
        number = self->material_numbers.count;
        if (number == AG_MAX_MODEL_MATERIALS)
            return ag_fail_at_line(err, self->file, self->material_line,
                                   "there are more than the limit of %zu materials", number);
        if (!ag_name_map_put(&self->material_numbers, name, number) ||
            !ag_name_map_put(&self->out->materials, name, self->material_line))
            return ag_fail_out_of_memory(err, self->file);
    }
    return ag_soup_start_run(&self->out->soup,
                             (ag_face_run){first_face, (uint32_t)number, self->smoothing_group}) ||
           ag_fail_out_of_memory(err, self->file);
}

static bool obey_all(ag_obj_joiner *self, const ag_obj_chunk *chunk, ag_error *err) {
    for (size_t i = 0, face = 0; i <= chunk->statements.count; i++) {
        const bool is_last = i == chunk->statements.count;
        const size_t next = is_last ? chunk->soup.face_sizes.count : chunk->statements.items[i].face;
        if ((next > face && !start_run(self, self->out->soup.face_sizes.count + face, err)) ||
            (!is_last && !obey(self, &chunk->statements.items[i], err)))
            return false;
        face = next;
    }
    return true;
}

static bool append_corners(ag_soup *soup, const ag_soup *more, int kind) {
    ag_index_list *list = &soup->corners[kind];
    const ag_index_list *source = &more->corners[kind];
    if (source->count == 0)
        return true;
    if (!AG_LIST_PAD(*list, soup->corners[AG_CORNER_POINT].count, &(uint32_t){AG_NO_INDEX}) ||
        !AG_LIST_RESERVE(*list, source->count))
        return false;
    const uint32_t shift = (uint32_t)ag_obj_item_count(soup, kind) - AG_OBJ_RELATIVE;
    uint32_t *out = list->items + list->count;
    for (size_t i = 0; i < source->count; i++) {
        const uint32_t index = source->items[i];
        out[i] = index >= AG_MAX_MODEL_ITEMS && index != AG_NO_INDEX ? index + shift : index;
    }
    list->count += source->count;
    return true;
}

static bool append(ag_soup *soup, const ag_soup *more) {
    return append_corners(soup, more, AG_CORNER_NORMAL) && append_corners(soup, more, AG_CORNER_UV) &&
           append_corners(soup, more, AG_CORNER_POINT) &&
           (more->colors.count == 0 || AG_LIST_PAD(soup->colors, soup->points.count, &AG_NO_COLOR)) &&
           AG_LIST_EXTEND(soup->colors, more->colors) && AG_LIST_EXTEND(soup->points, more->points) &&
           AG_LIST_EXTEND(soup->residuals, more->residuals) && AG_LIST_EXTEND(soup->uvs, more->uvs) &&
           AG_LIST_EXTEND(soup->normals, more->normals) && AG_LIST_EXTEND(soup->face_sizes, more->face_sizes);
}

bool ag_obj_join(ag_obj_joiner *self, const ag_obj_chunk *chunk, ag_error *err) {
    ag_soup *soup = &self->out->soup;
    if (chunk->has_failed)
        return ag_fail_at_line(err, self->file, chunk->error.line > 0 ? self->lines + chunk->error.line : 0,
                               "%s", chunk->error.message);
    for (int kind = 0; kind < AG_OBJ_INDEX_KINDS; kind++) {
        const ag_obj_reach back = chunk->backwards[kind], ahead = chunk->forwards[kind];
        if (back.needed > (int64_t)ag_obj_item_count(soup, kind))
            return ag_fail_at_line(err, self->file, self->lines + back.line,
                                   "f: the index %" PRId64
                                   " is out of range; it reaches before the first \"%s\"",
                                   back.index, ITEMS[kind]);
        if (ahead.needed > self->forwards[kind].needed)
            self->forwards[kind] = (ag_obj_reach){ahead.needed, ahead.index, self->lines + ahead.line};
        if (ag_obj_item_count(soup, kind) + ag_obj_item_count(&chunk->soup, kind) > AG_MAX_MODEL_ITEMS ||
            soup->corners[kind].count + chunk->soup.corners[kind].count > AG_MAX_MODEL_ITEMS)
            return ag_fail(err, self->file, "there are more than the limit of %u vertices or corners",
                           AG_MAX_MODEL_ITEMS);
    }
    if (!obey_all(self, chunk, err))
        return false;
    if (chunk->short_face_line > 0)
        warn(self, self->lines + chunk->short_face_line, "faces with fewer than three corners");
    self->lines += chunk->line_ends;
    return append(soup, &chunk->soup) || ag_fail_out_of_memory(err, self->file);
}

/* Some exporters write indices for texture coordinates or normals that they leave out altogether. */
static bool check_indices(ag_obj_joiner *self, int kind, ag_error *err) {
    ag_soup *soup = &self->out->soup;
    const ag_obj_reach reach = self->forwards[kind];
    const size_t count = ag_obj_item_count(soup, kind);
    if (reach.needed <= (int64_t)count)
        return true;
    if (kind == AG_CORNER_POINT || count > 0)
        return ag_fail_at_line(err, self->file, reach.line,
                               "f: the index %" PRId64 " is out of range; the file has %zu of \"%s\"",
                               reach.index, count, ITEMS[kind]);
    warn(self, reach.line,
         kind == AG_CORNER_UV ? "indices of texture coordinates, as the file has no \"vt\""
                              : "indices of normals, as the file has no \"vn\"");
    soup->corners[kind].count = 0;
    return true;
}

static bool finish_colors(ag_obj_joiner *self) {
    ag_soup *soup = &self->out->soup;
    if (self->polypaint.count > 0 && (self->polypaint.count != soup->points.count || soup->colors.count > 0))
        ag_note(self->notes, "%s: warning: skipping the #MRGB colours, which do not match the points",
                self->file);
    else if (!AG_LIST_EXTEND(soup->colors, self->polypaint))
        return false;
    if (soup->colors.count == 0)
        return true;
    if (!AG_LIST_PAD(soup->colors, soup->points.count, &AG_NO_COLOR))
        return false;
    ag_soup_decode_colors(soup, self->file, self->notes);
    return true;
}

bool ag_obj_finish_joining(ag_obj_joiner *self, ag_error *err) {
    ag_soup *soup = &self->out->soup;
    for (int kind = 0; kind < AG_OBJ_INDEX_KINDS; kind++) {
        if (!check_indices(self, kind, err))
            return false;
        if (soup->corners[kind].count > 0 &&
            !AG_LIST_PAD(soup->corners[kind], soup->corners[AG_CORNER_POINT].count, &(uint32_t){AG_NO_INDEX}))
            return ag_fail_out_of_memory(err, self->file);
    }
    if (soup->corners[AG_CORNER_UV].count == 0) /* They would be taken for the points'. */
        soup->uvs.count = 0;
    if (soup->corners[AG_CORNER_NORMAL].count == 0)
        soup->normals.count = 0;
    return finish_colors(self) || ag_fail_out_of_memory(err, self->file);
}

void ag_obj_joiner_free(ag_obj_joiner *joiner) {
    free(joiner->material.items);
    free(joiner->polypaint.items);
    ag_name_map_free(&joiner->material_numbers);
    ag_name_map_free(&joiner->warned);
}
