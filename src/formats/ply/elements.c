#include "formats/ply/elements.h"

#include "base/limits.h"

#include <stdlib.h>

typedef enum role {
    X,
    Y,
    Z,
    NX,
    NY,
    NZ,
    U,
    V,
    RED,
    GREEN,
    BLUE,
    ALPHA,
    TEXTURE,
    INDICES,
    CORNER_UVS,
    UNUSED
} role;

static const char *const NAMES[UNUSED][4] = {{"x"},
                                             {"y"},
                                             {"z"},
                                             {"nx", "normal_x"},
                                             {"ny", "normal_y"},
                                             {"nz", "normal_z"},
                                             {"u", "s", "texture_u", "texture_s"},
                                             {"v", "t", "texture_v", "texture_t"},
                                             {"red", "r", "diffuse_red"},
                                             {"green", "g", "diffuse_green"},
                                             {"blue", "b", "diffuse_blue"},
                                             {"alpha"},
                                             {"texnumber"},
                                             {"vertex_indices", "vertex_index"},
                                             {"texcoord"}};

typedef AG_LIST(double) number_list;

typedef struct reader {
    const ag_ply_header *header;
    ag_ply_values *values;
    ag_soup *soup;
    uint32_t vertex_count;
    bool faces_have_uvs, faces_have_colors; /* Then the vertices' do not count. */
    bool has_short_faces, has_translucent_colors;

    /* Of the element in hand. */
    role roles[AG_MAX_PLY_PROPERTIES];
    bool has[UNUSED + 1];
    ag_ply_type types[UNUSED + 1];
    /* Of its item in hand. */
    double numbers[UNUSED + 1];
    number_list indices, uvs;
} reader;

static role role_of(const ag_ply_property *property) {
    for (role r = X; r < UNUSED; r++)
        for (size_t i = 0; i < AG_COUNT_OF(NAMES[r]) && NAMES[r][i]; i++)
            if (ag_token_is_ignoring_case(property->name, NAMES[r][i]))
                return (property->count_type.bytes > 0) == (r >= INDICES) ? r : UNUSED;
    return UNUSED;
}

static void assign_roles(reader *self, const ag_ply_element *element) {
    memset(self->has, 0, sizeof self->has);
    for (size_t i = 0; i < element->property_count; i++) {
        const ag_ply_property *property = &self->header->properties.items[element->first_property + i];
        self->roles[i] = role_of(property);
        self->has[self->roles[i]] = true;
        self->types[self->roles[i]] = property->type;
    }
}

static bool has_all(const reader *self, role first, role last) {
    for (role r = first; r <= last; r++)
        if (!self->has[r])
            return false;
    return true;
}

static bool out_of_memory(const reader *self) {
    return ag_fail_out_of_memory(self->values->err, self->values->in.file);
}

static bool is_whole(double value, double low, double end) {
    return value >= low && value < end && value == (double)(int64_t)value;
}

/* `list` may be NULL, to skip it. */
static bool read_list(reader *self, const ag_ply_property *property, number_list *list) {
    double length = 0.0, value = 0.0;
    if (!ag_ply_read_value(self->values, property->count_type, &length))
        return false;
    if (!is_whole(length, 0.0, AG_MAX_MODEL_ITEMS))
        return ag_ply_fail(self->values, "a list cannot have %.10g items", length);
    if (list)
        list->count = 0;
    for (uint32_t i = 0; i < (uint32_t)length; i++)
        if (!ag_ply_read_value(self->values, property->type, &value) ||
            (list && !AG_LIST_APPEND(*list, value) && !out_of_memory(self)))
            return false;
    return true;
}

static bool read_item(reader *self, const ag_ply_element *element) {
    for (size_t i = 0; i < element->property_count; i++) {
        const ag_ply_property *property = &self->header->properties.items[element->first_property + i];
        const role r = self->roles[i];
        number_list *list = r == INDICES ? &self->indices : r == CORNER_UVS ? &self->uvs : NULL;
        if (!(property->count_type.bytes > 0
                  ? read_list(self, property, list)
                  : ag_ply_read_value(self->values, property->type, &self->numbers[r])))
            return false;
    }
    return true;
}

static bool check_numbers(const reader *self, const double *numbers, size_t count, const char *what) {
    for (size_t i = 0; i < count; i++)
        if (!(fabs(numbers[i]) <= AG_MAX_COORDINATE))
            return ag_ply_fail(self->values, "its %s is not finite, or is beyond the limit of %.0e", what,
                               AG_MAX_COORDINATE);
    return true;
}

/* Wider integers than these hold bytes in practice, which ag_soup_decode_colors tells by their size. */
static float color_channel(const reader *self, role r) {
    const ag_ply_type type = self->types[r];
    return (float)(self->numbers[r] / (type.bytes == 1 ? 255.0 : type.bytes == 2 ? 65535.0 : 1.0));
}

static bool add_color(reader *self) {
    if (!check_numbers(self, &self->numbers[RED], 3, "colour"))
        return false;
    const ag_rgb color = {color_channel(self, RED), color_channel(self, GREEN), color_channel(self, BLUE)};
    self->has_translucent_colors |= self->has[ALPHA] && self->numbers[ALPHA] > 0.0 &&
                                    self->numbers[ALPHA] < 255.0 && color_channel(self, ALPHA) < 1.0f;
    return AG_LIST_APPEND(self->soup->colors, color) || out_of_memory(self);
}

static bool add_uv(reader *self, const double *uv) {
    return check_numbers(self, uv, 2, "texture coordinate") &&
           (AG_LIST_APPEND(self->soup->uvs, ((ag_vec2){(float)uv[0], (float)uv[1]})) || out_of_memory(self));
}

static bool add_vertex(reader *self) {
    ag_soup *soup = self->soup;
    const double *n = self->numbers;
    if (!check_numbers(self, &n[X], 3, "position"))
        return false;
    const ag_dvec3 point = {n[X], n[Y], n[Z]}, normal = {n[NX], n[NY], n[NZ]};
    bool is_single = self->values->encoding != AG_PLY_ASCII;
    for (role r = X; r <= Z; r++)
        is_single &= self->types[r].is_float && self->types[r].bytes == sizeof(float);
    const double length = ag_dlength(normal); /* A vertex of no face may have NaN. */
    const ag_vec3 unit =
        length > 1e-30 && length < 1e30 ? ag_narrow(ag_dscale(normal, 1.0 / length)) : (ag_vec3){0};
    if (!(is_single ? AG_LIST_APPEND(soup->points, ag_narrow(point)) : ag_soup_add_point(soup, point)) ||
        (has_all(self, NX, NZ) && !AG_LIST_APPEND(soup->normals, unit)))
        return out_of_memory(self);
    return (self->faces_have_uvs || !has_all(self, U, V) || add_uv(self, &n[U])) &&
           (self->faces_have_colors || !has_all(self, RED, BLUE) || add_color(self));
}

/* `uvs` has a pair for each corner, or is NULL. The face's colour is the last one added, if it has one. */
static bool add_polygon(reader *self, const double *indices, size_t count, const double *uvs) {
    ag_soup *soup = self->soup;
    const uint32_t color = has_all(self, RED, BLUE) ? (uint32_t)soup->colors.count - 1 : AG_NO_INDEX;
    if (count > AG_MAX_POLYGON_VERTICES || soup->corners[AG_CORNER_POINT].count + count > AG_MAX_MODEL_ITEMS)
        return ag_ply_fail(self->values,
                           "there are more corners than the limit of %u in a face, or %u in all",
                           AG_MAX_POLYGON_VERTICES, AG_MAX_MODEL_ITEMS);
    for (size_t i = 0; i < count; i++) {
        if (!is_whole(indices[i], 0.0, self->vertex_count))
            return ag_ply_fail(self->values, "the index %.10g is out of range; the file has %u vertices",
                               indices[i], self->vertex_count);
        const uint32_t uv = uvs ? (uint32_t)soup->uvs.count : AG_NO_INDEX;
        if (uvs && !add_uv(self, uvs + 2 * i))
            return false;
        if (!AG_LIST_APPEND(soup->corners[AG_CORNER_POINT], (uint32_t)indices[i]) ||
            (self->faces_have_uvs && !AG_LIST_APPEND(soup->corners[AG_CORNER_UV], uv)) ||
            (self->faces_have_colors && !AG_LIST_APPEND(soup->corners[AG_CORNER_COLOR], color)))
            return out_of_memory(self);
    }
    return AG_LIST_APPEND(soup->face_sizes, (uint16_t)count) || out_of_memory(self);
}

static bool choose_texture(reader *self) {
    const size_t count = self->header->textures.count;
    const double number = self->has[TEXTURE] && count > 0 ? self->numbers[TEXTURE] : 0.0;
    if (count > 0 && !is_whole(number, -1.0, (double)count))
        return ag_ply_fail(self->values, "there is no texture %.10g; the header names %zu", number, count);
    const ag_face_run run = {self->soup->face_sizes.count, number < 0.0 ? (uint32_t)count : (uint32_t)number,
                             0};
    return count == 0 || ag_soup_start_run(self->soup, run) || out_of_memory(self);
}

static bool add_face(reader *self) {
    const size_t count = self->indices.count, uv_count = self->has[CORNER_UVS] ? self->uvs.count : 0;
    self->has_short_faces |= count < 3;
    if (count < 3)
        return true;
    if (uv_count > 0 && uv_count != 2 * count)
        return ag_ply_fail(self->values, "it has %zu corners, but %zu numbers in \"texcoord\"", count,
                           uv_count);
    return choose_texture(self) && (!has_all(self, RED, BLUE) || add_color(self)) &&
           add_polygon(self, self->indices.items, count, uv_count > 0 ? self->uvs.items : NULL);
}

/* An index of -1 starts another strip. */
static bool add_strips(reader *self) {
    const double *at = self->indices.items;
    if (!choose_texture(self) || (has_all(self, RED, BLUE) && !add_color(self)))
        return false;
    for (size_t i = 0, length = 0; i < self->indices.count; i++) {
        length = at[i] == -1.0 ? 0 : length + 1;
        if (length >= 3 &&
            !add_polygon(self, (const double[]){at[i - 1 - length % 2], at[i - 2 + length % 2], at[i]}, 3,
                         NULL))
            return false;
    }
    return true;
}

static bool has_faces(const ag_ply_element *element) {
    return element->count > 0 &&
           (ag_token_is(element->name, "face") || ag_token_is(element->name, "tristrips"));
}

static bool has_vertices(const ag_ply_element *element) {
    return element->count > 0 && ag_token_is(element->name, "vertex");
}

/* Elements may come in any order. */
static bool survey(reader *self, const ag_ply_element *element, const ag_notes *notes) {
    const char *file = self->values->in.file, *cause = NULL;
    assign_roles(self, element);
    if (has_vertices(element)) {
        cause = self->vertex_count > 0 ? "there is a second element of vertices"
                : has_all(self, X, Z)  ? NULL
                                       : "the vertices need the properties x, y and z";
        self->vertex_count = element->count;
    } else if (has_faces(element)) {
        cause = self->has[INDICES] ? NULL : "the faces need the list vertex_indices";
        self->faces_have_uvs |= self->has[CORNER_UVS];
        self->faces_have_colors |= has_all(self, RED, BLUE);
    } else if (element->count > 0) {
        ag_note(notes, "%s:%u: warning: skipping the element \"%.*s\"", file, element->line,
                AG_TOKEN_ARGS(element->name));
    }
    return !cause || ag_fail_at_line(self->values->err, file, element->line, "%s", cause);
}

static bool read_element(reader *self, const ag_ply_element *element) {
    bool (*add)(reader *) = ag_token_is(element->name, "face") ? add_face : add_strips;
    add = has_faces(element) ? add : has_vertices(element) ? add_vertex : NULL;
    assign_roles(self, element);
    self->values->element = element;
    for (uint32_t i = 0; i < element->count && element->property_count > 0; i++) {
        self->values->item = i;
        if (!read_item(self, element) || (add && !add(self)))
            return false;
    }
    return true;
}

bool ag_ply_read_elements(const ag_ply_header *header, ag_ply_values *values, const ag_notes *notes,
                          ag_soup *out) {
    reader self = {.header = header, .values = values, .soup = out};
    const char *file = values->in.file;
    bool is_read = true;
    for (size_t i = 0; is_read && i < header->elements.count; i++)
        is_read = survey(&self, &header->elements.items[i], notes);
    for (size_t i = 0; is_read && i < header->elements.count; i++)
        is_read = read_element(&self, &header->elements.items[i]);
    free(self.indices.items);
    free(self.uvs.items);
    if (!is_read)
        return false;
    ag_soup_decode_colors(out, file, notes);
    if (self.has_short_faces)
        ag_note(notes, "%s: warning: skipping faces with fewer than three corners", file);
    if (self.has_translucent_colors)
        ag_note(notes, "%s: warning: skipping the alpha of the colours", file);
    if (ag_scan_to_word(&values->in))
        ag_note(notes, "%s: warning: skipping %td bytes beyond what the header promises", file,
                values->in.end - values->in.at);
    return true;
}
