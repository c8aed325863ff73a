#include "geometry/tessellation/fine_mesh.h"

#include "geometry/tessellation/vertex_offset.h"

#include <stdlib.h>
#include <string.h>

#define NO_POINT UINT32_MAX
#define NO_VERTEX UINT32_MAX

typedef struct ag_fine_point {
    ag_vertex_offset offset;
    uint32_t newest_vertex; /* Shared with the next patch that agrees on all of it. */
} fine_point;

typedef struct ag_fine_vertex {     /* Has no padding, so its bytes can be compared. */
    uint32_t point;                 /* Or NO_POINT inside a patch, where no other has a say. */
    ag_vec3 position, displacement; /* Of a vertex with a point, only once all patches are in. */
    uint32_t material;
    ag_vec3 normal;
    ag_vec2 uv, second_uv;
    ag_vec4 tangent;
    ag_rgb color;
    float alpha;
} fine_vertex;

static bool same_bytes(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size) == 0;
}

static bool is_on_border(const ag_patch *patch, const ag_weights *weights) {
    for (uint32_t corner = 0; corner < patch->corner_count; corner++)
        if (weights->of[corner] == 0.0)
            return true;
    return false;
}

static void apply_offset(fine_vertex *vertex, ag_vec3 position, const ag_vertex_offset *offset) {
    vertex->position = ag_add(position, ag_vertex_offset_bend(offset));
    vertex->displacement = ag_vertex_offset_displacement(offset);
}

static uint32_t append_vertex(ag_fine_mesh *fine, const fine_vertex *vertex) {
    fine->vertices[fine->vertex_count] = *vertex;
    return (uint32_t)fine->vertex_count++;
}

/* Finds the point that the patches around a position share. NULL when memory runs out. */
static fine_point *find_point(ag_fine_mesh *fine, ag_vec3 position, uint32_t *index) {
    const size_t known_points = fine->points.count;
    if (!ag_reserve(&fine->point_states, &fine->point_capacity, known_points + 1, sizeof(fine_point)) ||
        !ag_point_set_add(&fine->points, position, index))
        return NULL;
    if (*index == known_points)
        fine->point_states[*index] = (fine_point){.newest_vertex = NO_VERTEX};
    return &fine->point_states[*index];
}

static bool add_vertex(ag_fine_mesh *fine, const ag_patch *patch, ag_site site, uint32_t *index) {
    const ag_mesh *mesh = patch->mesh;
    const ag_displacement *displacement = &fine->description->materials[patch->material].displacement;
    ag_patch_sample sample = {.weights = ag_patch_weights(patch, site)};
    fine_vertex vertex = {.point = NO_POINT, .material = patch->material};
    ag_patch_blend(patch, &sample.weights, mesh->positions, sizeof sample.position, &sample.position);
    ag_patch_blend(patch, &sample.weights, mesh->normals, sizeof vertex.normal, &vertex.normal);
    ag_patch_blend(patch, &sample.weights, mesh->uvs, sizeof vertex.uv, &vertex.uv);
    ag_patch_blend(patch, &sample.weights, mesh->tangents, sizeof vertex.tangent, &vertex.tangent);
    ag_patch_blend(patch, &sample.weights, mesh->colors, sizeof vertex.color, &vertex.color);
    ag_patch_blend(patch, &sample.weights, mesh->second_uvs, sizeof vertex.second_uv, &vertex.second_uv);
    ag_patch_blend(patch, &sample.weights, mesh->alphas, sizeof vertex.alpha, &vertex.alpha);
    sample.normal = vertex.normal = ag_normalize(vertex.normal);
    sample.uv = vertex.uv;
    if (!ag_reserve(&fine->vertices, &fine->vertex_capacity, fine->vertex_count + 1, sizeof vertex))
        return false;

    if (!is_on_border(patch, &sample.weights)) {
        ag_vertex_offset offset = {0};
        ag_vertex_offset_add(&offset, patch, displacement, &sample);
        apply_offset(&vertex, sample.position, &offset);
        *index = append_vertex(fine, &vertex);
        return true;
    }
    fine_point *point = find_point(fine, sample.position, &vertex.point);
    if (!point)
        return false;
    ag_vertex_offset_add(&point->offset, patch, displacement, &sample);
    if (point->newest_vertex == NO_VERTEX ||
        !same_bytes(&fine->vertices[point->newest_vertex], &vertex, sizeof vertex))
        point->newest_vertex = append_vertex(fine, &vertex);
    *index = point->newest_vertex;
    return true;
}

uint32_t ag_fine_mesh_add_vertex(ag_fine_mesh *fine, const ag_patch *patch, ag_site site) {
    uint32_t index = 0;
    fine->out_of_memory = fine->out_of_memory || !add_vertex(fine, patch, site, &index);
    return index;
}

void ag_fine_mesh_add_face(ag_fine_mesh *fine, const uint32_t *vertices, uint32_t count) {
    ag_index_list *list = count == 3 ? &fine->triangles : &fine->quads;
    fine->out_of_memory = fine->out_of_memory ||
                          !ag_reserve(&list->indices, &list->capacity, list->count + count, sizeof *vertices);
    if (fine->out_of_memory)
        return;
    memcpy(list->indices + list->count, vertices, count * sizeof *vertices);
    list->count += count;
}

/* One field of every vertex, as an array. */
static void *column_of(const ag_fine_mesh *fine, size_t offset, size_t size, bool *complete) {
    char *items = ag_arena_alloc(&fine->description->arena, fine->vertex_count, size);
    for (size_t i = 0; items && i < fine->vertex_count; i++)
        memcpy(items + i * size, (const char *)&fine->vertices[i] + offset, size);
    *complete = *complete && items;
    return items;
}
#define COLUMN_OF(fine, field, complete)                                                                     \
    column_of(fine, offsetof(fine_vertex, field), sizeof(fine)->vertices->field, complete)

static bool copy_faces(const ag_fine_mesh *fine, ag_mesh *mesh) {
    ag_arena *arena = &fine->description->arena;
    mesh->triangle_count = (uint32_t)(fine->triangles.count / 3);
    mesh->quad_count = (uint32_t)(fine->quads.count / 4);
    mesh->triangles = ag_arena_copy(arena, fine->triangles.indices, fine->triangles.count, sizeof(uint32_t));
    mesh->quads = ag_arena_copy(arena, fine->quads.indices, fine->quads.count, sizeof(uint32_t));
    if (!mesh->triangles || !mesh->quads)
        return false;
    if (!mesh->face_materials)
        return true;
    const uint32_t face_count = mesh->triangle_count + mesh->quad_count;
    uint32_t *materials = ag_arena_alloc(arena, face_count, sizeof *materials);
    mesh->face_materials = materials;
    for (uint32_t face = 0; materials && face < face_count; face++)
        materials[face] = fine->vertices[ag_patch_of(mesh, face, 1).corners[0]].material;
    return materials != NULL;
}

/* The mean of the faces' normals at each vertex; NULL when memory runs out. Release with free(). */
static ag_vec3 *normals_of_shape(const ag_mesh *mesh) {
    ag_vec3 *sums = calloc(mesh->vertex_count, sizeof *sums);
    for (uint32_t face = 0; sums && face < mesh->triangle_count + mesh->quad_count; face++) {
        const ag_patch patch = ag_patch_of(mesh, face, 1);
        const ag_vec3 normal = ag_patch_normal(&patch);
        for (uint32_t corner = 0; corner < patch.corner_count; corner++)
            sums[patch.corners[corner]] = ag_add(sums[patch.corners[corner]], normal);
    }
    for (uint32_t i = 0; sums && i < mesh->vertex_count; i++)
        sums[i] = ag_normalize(sums[i]);
    return sums;
}

static void displace(const ag_fine_mesh *fine, ag_vec3 *positions) {
    for (size_t i = 0; i < fine->vertex_count; i++)
        positions[i] = ag_add(positions[i], fine->vertices[i].displacement);
}

/* Shading normals change by as much as the shape's do, which keeps a coarse but smooth mesh smooth. A normal
 * map shows the slopes already. */
static bool displace_with_normals(const ag_fine_mesh *fine, const ag_mesh *mesh, ag_vec3 *positions,
                                  ag_vec3 *normals) {
    ag_vec3 *before = normals_of_shape(mesh);
    displace(fine, positions);
    ag_vec3 *after = normals_of_shape(mesh);
    const bool complete = before && after;
    for (size_t i = 0; complete && i < fine->vertex_count; i++) {
        const float agreement = ag_dot(normals[i], before[i]);
        if (agreement != 0.0f && !fine->description->materials[fine->vertices[i].material].normal_map)
            normals[i] = ag_normalize(
                ag_add(normals[i], ag_scale(ag_sub(after[i], before[i]), copysignf(1.0f, agreement))));
    }
    free(before);
    free(after);
    return complete;
}

static bool fill(const ag_fine_mesh *fine, ag_mesh *mesh) {
    const bool displaced = ag_mesh_is_displaced(mesh, fine->description->materials);
    bool complete = copy_faces(fine, mesh);
    ag_vec3 *positions = COLUMN_OF(fine, position, &complete);
    ag_vec3 *normals = mesh->normals ? COLUMN_OF(fine, normal, &complete) : NULL;
    mesh->vertex_count = (uint32_t)fine->vertex_count;
    mesh->positions = positions;
    mesh->normals = normals;
    mesh->uvs = mesh->uvs ? COLUMN_OF(fine, uv, &complete) : NULL;
    mesh->tangents = mesh->tangents ? COLUMN_OF(fine, tangent, &complete) : NULL;
    mesh->colors = mesh->colors ? COLUMN_OF(fine, color, &complete) : NULL;
    mesh->second_uvs = mesh->second_uvs ? COLUMN_OF(fine, second_uv, &complete) : NULL;
    mesh->alphas = mesh->alphas ? COLUMN_OF(fine, alpha, &complete) : NULL;
    if (!complete)
        return false;
    if (displaced && normals)
        return displace_with_normals(fine, mesh, positions, normals);
    displace(fine, positions);
    return true;
}

bool ag_fine_mesh_finish(ag_fine_mesh *fine, ag_mesh *mesh, ag_error *err) {
    for (size_t i = 0; i < fine->vertex_count; i++) {
        const uint32_t point = fine->vertices[i].point;
        if (point != NO_POINT)
            apply_offset(&fine->vertices[i], fine->points.points[point], &fine->point_states[point].offset);
    }
    if (fine->out_of_memory || !fill(fine, mesh))
        return ag_fail_out_of_memory(err, fine->description->file);
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        if (!ag_is_finite(mesh->positions[i]))
            return ag_fail(err, fine->description->file, "\"%s\" is displaced further than a float can hold",
                           mesh->name);
    return true;
}

void ag_fine_mesh_free(ag_fine_mesh *fine) {
    ag_point_set_free(&fine->points);
    free(fine->point_states);
    free(fine->vertices);
    free(fine->triangles.indices);
    free(fine->quads.indices);
}
