/* Loop 1987, "Smooth Subdivision Surfaces Based on Triangles", with Warren's weights. An edge that does not
 * join exactly two triangles is a boundary. A vertex where other than two such edges meet stays in place. */
#include "formats/pbrt/shapes/loop.h"

#include "formats/pbrt/shapes/edge_map.h"

#include <stdlib.h>

typedef struct edge {
    uint32_t ends[2], opposites[2];
    uint32_t face_count;
} edge;

typedef struct ring { /* The sums of a vertex's neighbours. */
    ag_dvec3 all, on_boundary;
    uint32_t valence, boundary_count;
} ring;

typedef struct level {
    size_t vertex_count, corner_count;
    ag_vec3 *positions;
    uint32_t *corners;
    /* From `connect`. */
    AG_LIST(edge) edges;
    uint32_t *edge_after; /* Each corner. */
    ring *rings;
} level;

static void free_level(level *self) {
    free(self->positions);
    free(self->corners);
    free(self->edges.items);
    free(self->edge_after);
    free(self->rings);
    *self = (level){0};
}

static size_t next_corner(size_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static bool add_edge(level *self, size_t corner, ag_edge_map *numbers) {
    const uint32_t a = self->corners[corner], b = self->corners[next_corner(corner)];
    uint32_t number = (uint32_t)self->edges.count;
    if (!ag_edge_map_add(numbers, ag_min_u32(a, b), ag_max_u32(a, b), &number) ||
        (number >= self->edges.count && !AG_LIST_APPEND(self->edges, ((edge){.ends = {a, b}}))))
        return false;
    edge *shared = &self->edges.items[number];
    shared->opposites[shared->face_count++ % 2] = self->corners[next_corner(next_corner(corner))];
    self->edge_after[corner] = number;
    return true;
}

static bool connect(level *self) {
    ag_edge_map numbers = {0};
    self->edge_after = calloc(self->corner_count, sizeof *self->edge_after);
    self->rings = calloc(self->vertex_count, sizeof *self->rings);
    bool has_room = self->edge_after && self->rings;
    for (size_t i = 0; has_room && i < self->corner_count; i++)
        has_room = add_edge(self, i, &numbers);
    ag_edge_map_free(&numbers);
    for (size_t i = 0; has_room && i < 2 * self->edges.count; i++) {
        const edge *spoke = &self->edges.items[i / 2];
        const ag_dvec3 neighbour = ag_widen(self->positions[spoke->ends[1 - i % 2]]);
        ring *around = &self->rings[spoke->ends[i % 2]];
        around->all = ag_dadd(around->all, neighbour);
        around->valence++;
        if (spoke->face_count != 2) {
            around->on_boundary = ag_dadd(around->on_boundary, neighbour);
            around->boundary_count++;
        }
    }
    return has_room;
}

static ag_vec3 blend(ag_vec3 centre, ag_dvec3 sum, uint32_t count, double weight) {
    return ag_narrow(ag_dadd(ag_dscale(ag_widen(centre), 1.0 - count * weight), ag_dscale(sum, weight)));
}

/* A vertex's place at the next level, or in the limit. The limit's weight on a boundary is pbrt's 1/5. */
static ag_vec3 smoothed(const level *self, size_t vertex, bool is_limit) {
    const ring *around = &self->rings[vertex];
    const ag_vec3 centre = self->positions[vertex];
    if (around->boundary_count == 2)
        return blend(centre, around->on_boundary, 2, is_limit ? 1.0 / 5.0 : 1.0 / 8.0);
    if (around->boundary_count > 0 || around->valence == 0)
        return centre;
    const double beta = around->valence == 3 ? 3.0 / 16.0 : 3.0 / (8.0 * around->valence);
    return blend(centre, around->all, around->valence,
                 is_limit ? 1.0 / (around->valence + 3.0 / (8.0 * beta)) : beta);
}

static ag_dvec3 middle(const level *self, const uint32_t pair[2]) {
    return ag_dscale(ag_dadd(ag_widen(self->positions[pair[0]]), ag_widen(self->positions[pair[1]])), 0.5);
}

static ag_vec3 edge_point(const level *self, const edge *split) {
    const double share = split->face_count == 2 ? 0.25 : 0.0;
    return ag_narrow(ag_dadd(ag_dscale(middle(self, split->ends), 1.0 - share),
                             ag_dscale(middle(self, split->opposites), share)));
}

/* Replaces a connected level by the next. */
static bool refine(level *self) {
    level fine = {.vertex_count = self->vertex_count + self->edges.count,
                  .corner_count = 4 * self->corner_count};
    fine.positions = calloc(fine.vertex_count, sizeof *fine.positions);
    fine.corners = calloc(fine.corner_count, sizeof *fine.corners);
    const bool has_room = fine.positions && fine.corners;
    for (size_t i = 0; has_room && i < fine.vertex_count; i++)
        fine.positions[i] = i < self->vertex_count
                                ? smoothed(self, i, false)
                                : edge_point(self, &self->edges.items[i - self->vertex_count]);
    for (size_t i = 0; has_room && i < self->corner_count; i += 3) {
        const uint32_t *v = &self->corners[i], *e = &self->edge_after[i],
                       first = (uint32_t)self->vertex_count;
        const uint32_t a = first + e[0], b = first + e[1], c = first + e[2];
        const uint32_t children[12] = {v[0], a, c, a, v[1], b, c, b, v[2], a, b, c};
        memcpy(&fine.corners[4 * i], children, sizeof children);
    }
    free_level(self);
    *self = fine;
    return has_room && connect(self);
}

/* The weights of the k-th neighbour, counterclockwise, in two tangents: Hoppe et al. 1994, "Piecewise Smooth
 * Surface Reconstruction", section 3.3. They apply to its offset from the vertex. The second tangent lies
 * clockwise of the first. */
static ag_vec2 tangent_weights(uint32_t k, uint32_t valence, bool is_on_boundary) {
    if (!is_on_boundary) {
        const float angle = 2.0f * AG_PI * (float)k / (float)valence;
        return (ag_vec2){cosf(angle), -sinf(angle)};
    }
    const bool is_end = k == 0 || k == valence - 1;
    const float along = !is_end ? 0.0f : k == 0 ? -1.0f : 1.0f, angle = AG_PI / (float)(valence - 1);
    if (valence <= 4)
        return (ag_vec2){along, valence == 2 ? 1.0f : !is_end ? 2.0f : valence == 3 ? 0.0f : -1.0f};
    return (ag_vec2){along, is_end ? -sinf(angle) : (2.0f - 2.0f * cosf(angle)) * sinf((float)k * angle)};
}

/* `third` maps each directed edge to the last corner of its triangle. Gives 0 where the triangles around the
 * vertex form no single fan. */
static ag_vec3 limit_normal(const ring *around, uint32_t vertex, uint32_t neighbour, const ag_vec3 *positions,
                            const ag_edge_map *third) {
    ag_vec3 first = {0}, second = {0};
    for (uint32_t k = 0; k < around->valence; k++) {
        if (neighbour == AG_NO_INDEX)
            return (ag_vec3){0};
        const ag_vec2 weights = tangent_weights(k, around->valence, around->boundary_count > 0);
        const ag_vec3 offset = ag_sub(positions[neighbour], positions[vertex]);
        first = ag_add(first, ag_scale(offset, weights.x));
        second = ag_add(second, ag_scale(offset, weights.y));
        neighbour = ag_edge_map_get(third, vertex, neighbour);
    }
    return ag_normalize(ag_cross(ag_normalize(first), ag_normalize(second)));
}

static bool find_normals(const level *self, const ag_vec3 *positions, ag_vec3 *normals) {
    ag_edge_map third = {0};
    uint32_t *starts = calloc(self->vertex_count + 1, sizeof *starts); /* The first neighbour of each fan. */
    bool has_room = starts != NULL;
    for (size_t i = 0; has_room && i < self->corner_count; i++) {
        const uint32_t from = self->corners[i], to = self->corners[next_corner(i)];
        uint32_t last = self->corners[next_corner(next_corner(i))];
        has_room = ag_edge_map_add(&third, from, to, &last);
        if (self->rings[from].boundary_count == 0 || self->edges.items[self->edge_after[i]].face_count != 2)
            starts[from] = to;
    }
    for (uint32_t i = 0; has_room && i < self->vertex_count; i++)
        normals[i] = limit_normal(&self->rings[i], i, starts[i], positions, &third);
    ag_edge_map_free(&third);
    free(starts);
    return has_room;
}

static bool take_limit(const level *self, ag_mesh *mesh, ag_arena *arena) {
    ag_vec3 *positions = ag_arena_alloc(arena, self->vertex_count, sizeof *positions);
    ag_vec3 *normals = ag_arena_alloc(arena, self->vertex_count, sizeof *normals);
    mesh->triangles = ag_arena_copy(arena, self->corners, self->corner_count, sizeof *self->corners);
    if (!positions || !normals || !mesh->triangles)
        return false;
    for (size_t i = 0; i < self->vertex_count; i++)
        positions[i] = smoothed(self, i, true);
    mesh->vertex_count = (uint32_t)self->vertex_count;
    mesh->triangle_count = (uint32_t)(self->corner_count / 3);
    mesh->positions = positions;
    mesh->normals = normals;
    return find_normals(self, positions, normals);
}

bool ag_loop_subdivide(ag_mesh *mesh, uint32_t levels, ag_arena *arena) {
    level current = {.vertex_count = mesh->vertex_count, .corner_count = (size_t)3 * mesh->triangle_count};
    current.positions = calloc(current.vertex_count, sizeof *current.positions);
    current.corners = calloc(current.corner_count, sizeof *current.corners);
    bool has_room = current.positions && current.corners;
    if (has_room) {
        memcpy(current.positions, mesh->positions, current.vertex_count * sizeof *current.positions);
        memcpy(current.corners, mesh->triangles, current.corner_count * sizeof *current.corners);
        has_room = connect(&current);
    }
    for (uint32_t i = 0; has_room && i < levels; i++)
        has_room = refine(&current);
    has_room = has_room && take_limit(&current, mesh, arena);
    free_level(&current);
    return has_room;
}
