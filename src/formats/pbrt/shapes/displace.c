/* Triangles are halved across their longest edge, as in pbrt. Whether an edge is cut depends on that edge
 * alone, so neighbours agree and no crack opens. */
#include "formats/pbrt/shapes/displace.h"

#include "formats/pbrt/shapes/edge_map.h"
#include "image/texture/texture.h"

#include <stdlib.h>

enum { MAX_DEPTH = 96 }; /* Deeper than that, midpoints are rounding to the ends of their edges. */

typedef struct refiner {
    const ag_height_field *relief;
    AG_LIST(ag_vec3) positions, normals;
    AG_LIST(ag_vec2) uvs;
    ag_index_list corners;
    ag_edge_map midpoints;
    size_t cuts;
    bool is_too_fine;
} refiner;

static ag_dvec3 edge_in_world(const refiner *self, uint32_t from, uint32_t to) {
    const ag_dtransform *map = &self->relief->to_world;
    const ag_dvec3 edge = ag_dsub(ag_widen(self->positions.items[to]), ag_widen(self->positions.items[from]));
    return (ag_dvec3){ag_ddot(ag_dtransform_row(map, 0), edge), ag_ddot(ag_dtransform_row(map, 1), edge),
                      ag_ddot(ag_dtransform_row(map, 2), edge)};
}

static bool find_midpoint(refiner *self, uint32_t a, uint32_t b, uint32_t *index) {
    *index = (uint32_t)self->positions.count;
    if (!ag_edge_map_add(&self->midpoints, ag_min_u32(a, b), ag_max_u32(a, b), index))
        return false;
    if (*index < self->positions.count)
        return true;
    const ag_vec3 position = ag_scale(ag_add(self->positions.items[a], self->positions.items[b]), 0.5f);
    const ag_vec3 normal = ag_normalize(ag_add(self->normals.items[a], self->normals.items[b]));
    const ag_vec2 *uvs = self->uvs.items, uv = {0.5f * (uvs[a].x + uvs[b].x), 0.5f * (uvs[a].y + uvs[b].y)};
    return AG_LIST_APPEND(self->positions, position) && AG_LIST_APPEND(self->normals, normal) &&
           AG_LIST_APPEND(self->uvs, uv);
}

static bool refine(refiner *self, const uint32_t corners[3], int depth) {
    double lengths[3];
    for (int i = 0; i < 3; i++)
        lengths[i] = ag_dlength(edge_in_world(self, corners[i], corners[(i + 1) % 3]));
    const int rival = lengths[0] > lengths[1] ? 0 : 1, longest = lengths[rival] > lengths[2] ? rival : 2;
    if (!(lengths[longest] >= self->relief->edge_length))
        return AG_LIST_APPEND(self->corners, corners[0]) && AG_LIST_APPEND(self->corners, corners[1]) &&
               AG_LIST_APPEND(self->corners, corners[2]);
    self->is_too_fine = depth == MAX_DEPTH || self->cuts++ == self->relief->budget;
    const uint32_t a = corners[longest], b = corners[(longest + 1) % 3], c = corners[(longest + 2) % 3];
    uint32_t middle = 0;
    return !self->is_too_fine && find_midpoint(self, a, b, &middle) &&
           refine(self, (const uint32_t[]){a, middle, c}, depth + 1) &&
           refine(self, (const uint32_t[]){middle, b, c}, depth + 1);
}

/* Each face counts alike, whatever its size, as in pbrt. */
static void average_normals(refiner *self, const ag_index_list *triangles) {
    const ag_vec3 *p = self->positions.items;
    ag_vec3 *normals = self->normals.items;
    memset(normals, 0, self->normals.count * sizeof *normals);
    for (size_t first = 0; first < triangles->count; first += 3) {
        const uint32_t *v = &triangles->items[first];
        const ag_vec3 normal = ag_normalize(ag_cross(ag_sub(p[v[1]], p[v[0]]), ag_sub(p[v[2]], p[v[1]])));
        for (int i = 0; i < 3; i++)
            normals[v[i]] = ag_add(normals[v[i]], normal);
    }
    for (size_t i = 0; i < self->normals.count; i++)
        normals[i] = ag_normalize(normals[i]);
}

static bool start(refiner *self, const ag_mesh *mesh, ag_index_list *coarse) {
    static const int HALVES[6] = {0, 1, 2, 0, 2, 3};
    if (mesh->vertex_count == 0)
        return false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        if (!AG_LIST_APPEND(self->positions, mesh->positions[i]) ||
            !AG_LIST_APPEND(self->uvs, mesh->uvs[i]) ||
            !AG_LIST_APPEND(self->normals, mesh->normals ? mesh->normals[i] : (ag_vec3){0}))
            return false;
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++)
        if (!AG_LIST_APPEND(*coarse, mesh->triangles[i]))
            return false;
    for (size_t i = 0; i < (size_t)6 * mesh->quad_count; i++)
        if (!AG_LIST_APPEND(*coarse, mesh->quads[i / 6 * 4 + (size_t)HALVES[i % 6]]))
            return false;
    if (!mesh->normals)
        average_normals(self, coarse);
    return true;
}

/* No shorter length can fit the budget: a triangle whose edges are below L has an area below L^2 / 2. */
static double shortest_affordable(const refiner *self, const ag_index_list *coarse) {
    double twice_area = 0.0, longest = 0.0;
    for (size_t first = 0; first < coarse->count; first += 3) {
        const uint32_t *v = &coarse->items[first];
        const ag_dvec3 a = edge_in_world(self, v[0], v[1]), b = edge_in_world(self, v[0], v[2]);
        twice_area += ag_dlength(ag_dcross(a, b));
        longest = fmax(longest, fmax(ag_dlength(a), ag_dlength(b)));
    }
    const double triangles = (double)self->relief->budget + (double)coarse->count / 3.0;
    return fmax(sqrt(twice_area / triangles), longest / triangles);
}

static bool refine_all(refiner *self, const ag_index_list *coarse, size_t vertex_count) {
    self->positions.count = self->normals.count = self->uvs.count = vertex_count;
    self->corners.count = self->cuts = 0;
    self->is_too_fine = false;
    bool is_done = true;
    for (size_t first = 0; is_done && first < coarse->count; first += 3)
        is_done = refine(self, &coarse->items[first], 0);
    ag_edge_map_free(&self->midpoints);
    return is_done;
}

static bool finish(refiner *self, ag_mesh *mesh, ag_arena *arena) {
    const ag_input *height = &self->relief->height;
    const size_t count = self->positions.count;
    for (size_t i = 0; i < count; i++) {
        const float texel =
            height->texture
                ? ag_texture_value(height->texture, self->uvs.items[i], (ag_texture_sampling){0}).r
                : 1.0f;
        self->positions.items[i] =
            ag_add(self->positions.items[i], ag_scale(self->normals.items[i], height->value.r * texel));
    }
    average_normals(self, &self->corners);
    *mesh = (ag_mesh){.name = mesh->name,
                      .vertex_count = (uint32_t)count,
                      .triangle_count = (uint32_t)(self->corners.count / 3),
                      .positions = ag_arena_copy(arena, self->positions.items, count, sizeof(ag_vec3)),
                      .normals = ag_arena_copy(arena, self->normals.items, count, sizeof(ag_vec3)),
                      .uvs = ag_arena_copy(arena, self->uvs.items, count, sizeof(ag_vec2)),
                      .triangles =
                          ag_arena_copy(arena, self->corners.items, self->corners.count, sizeof(uint32_t))};
    return mesh->positions && mesh->normals && mesh->uvs && mesh->triangles;
}

bool ag_displace_mesh(ag_mesh *mesh, ag_height_field *relief, ag_arena *arena) {
    refiner self = {.relief = relief};
    ag_index_list coarse = {0};
    bool has_room = start(&self, mesh, &coarse);
    const double shortest = has_room ? shortest_affordable(&self, &coarse) : 0.0;
    if (relief->edge_length < shortest)
        relief->edge_length = 2.0 * shortest; /* Most triangles are far smaller than that bound. */
    while (has_room && !refine_all(&self, &coarse, mesh->vertex_count)) {
        has_room = self.is_too_fine;
        relief->edge_length *= 2.0;
    }
    has_room = has_room && finish(&self, mesh, arena);
    free(coarse.items);
    free(self.positions.items);
    free(self.normals.items);
    free(self.uvs.items);
    free(self.corners.items);
    return has_room;
}
