#include "formats/pbrt/shapes/faces.h"

#include "base/dvec.h"

#include <string.h>

static size_t corner_count(const ag_mesh *mesh) {
    return (size_t)3 * mesh->triangle_count + (size_t)4 * mesh->quad_count;
}

/* An array by vertex, as one by corner. NULL stays NULL. */
static bool spread(const ag_mesh *mesh, void *items_address, size_t size, ag_arena *arena) {
    const char *items;
    memcpy(&items, items_address, sizeof items);
    if (!items)
        return true;
    char *by_corner = ag_arena_alloc(arena, corner_count(mesh), size);
    const size_t of_triangles = (size_t)3 * mesh->triangle_count;
    for (size_t i = 0; by_corner && i < corner_count(mesh); i++)
        memcpy(by_corner + i * size,
               items + size * (i < of_triangles ? mesh->triangles[i] : mesh->quads[i - of_triangles]), size);
    memcpy(items_address, &by_corner, sizeof by_corner);
    return by_corner != NULL;
}

static bool give_corner_uvs(ag_mesh *mesh, ag_arena *arena) {
    static const ag_vec2 UVS[4] = {{0.0f, 0.0f}, {1.0f, 0.0f}, {1.0f, 1.0f}, {0.0f, 1.0f}};
    const size_t count = corner_count(mesh), of_triangles = (size_t)3 * mesh->triangle_count;
    ag_vec2 *uvs = ag_arena_alloc(arena, count, sizeof *uvs);
    uint32_t *corners = ag_arena_alloc(arena, count, sizeof *corners);
    if (!uvs || !corners || !spread(mesh, &mesh->positions, sizeof(ag_vec3), arena) ||
        !spread(mesh, &mesh->normals, sizeof(ag_vec3), arena) ||
        !spread(mesh, &mesh->tangents, sizeof(ag_vec4), arena))
        return false;
    for (size_t i = 0; i < count; i++) {
        corners[i] = (uint32_t)i;
        uvs[i] = UVS[i < of_triangles ? i % 3 : (i - of_triangles) % 4];
    }
    mesh->vertex_count = (uint32_t)count;
    mesh->uvs = uvs;
    mesh->triangles = corners;
    mesh->quads = corners + of_triangles;
    return true;
}

static bool opposes_normals(const ag_mesh *mesh, const uint32_t *corners, uint32_t size) {
    if (!mesh->normals)
        return false;
    ag_dvec3 p[4], normal = {0};
    for (uint32_t i = 0; i < size; i++) {
        p[i] = ag_widen(mesh->positions[corners[i]]);
        normal = ag_dadd(normal, ag_widen(mesh->normals[corners[i]]));
    }
    return ag_ddot(ag_dcross(ag_dsub(p[2], p[0]), ag_dsub(p[size - 1], p[1])), normal) < 0.0;
}

/* Most files wind every face as its normals point, and need no copy. */
static bool orient(const ag_mesh *mesh, const uint32_t **faces, size_t count, uint32_t size, bool is_reversed,
                   ag_arena *arena) {
    const uint32_t *given = *faces;
    uint32_t *turned = NULL;
    for (size_t first = 0; first < count * size; first += size) {
        if (opposes_normals(mesh, &given[first], size) == is_reversed)
            continue;
        if (!turned && !(*faces = turned = ag_arena_copy(arena, given, count * size, sizeof *given)))
            return false;
        turned[first + 1] = given[first + size - 1];
        turned[first + size - 1] = given[first + 1];
    }
    return true;
}

bool ag_pbrt_finish_faces(ag_mesh *mesh, bool needs_uvs, bool is_reversed, ag_arena *arena) {
    return (mesh->uvs || !needs_uvs || give_corner_uvs(mesh, arena)) &&
           orient(mesh, &mesh->triangles, mesh->triangle_count, 3, is_reversed, arena) &&
           orient(mesh, &mesh->quads, mesh->quad_count, 4, is_reversed, arena);
}
