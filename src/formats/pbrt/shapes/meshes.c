/* The meshes whose vertices are written in the scene. */
#include "formats/pbrt/core/positions.h"
#include "formats/pbrt/shapes/faces.h"
#include "formats/pbrt/shapes/loop.h"
#include "formats/pbrt/shapes/needs.h"
#include "formats/pbrt/shapes/readers.h"

/* "P" and "indices", for faces of `size` corners. A lone face needs no indices. */
static bool read_faces(ag_pbrt_params *params, uint32_t size, ag_pbrt_shape *shape, const uint32_t **corners,
                       uint32_t *face_count) {
    static const uint32_t IN_ORDER[4] = {0, 1, 2, 3};
    const ag_pbrt_parameter *points = ag_pbrt_array(params, "P", AG_PBRT_TYPE_POINT3);
    const ag_pbrt_parameter *indices = ag_pbrt_array(params, "indices", AG_PBRT_TYPE_INTEGER);
    ag_pbrt_ignore(params, "faceIndices"); /* For Ptex. */
    if (!points || points->count == 0)
        return ag_pbrt_fail(params, "it needs \"point3 P\"");
    const uint32_t vertex_count = shape->mesh.vertex_count = points->count / 3;
    shape->mesh.positions = ag_pbrt_positions(params, points, &shape->to_file);
    if (!indices || indices->count == 0) {
        *corners = IN_ORDER;
        *face_count = 1;
        return vertex_count == size ? shape->mesh.positions != NULL
                                    : ag_pbrt_fail(params, "it needs \"integer indices\"");
    }
    if (indices->count < size)
        return ag_pbrt_fail_at(params, indices, "needs at least %u values", size);
    if (indices->count % size != 0)
        ag_pbrt_warn(params, "skipping the last \"indices\", which make no whole face");
    *corners = (const uint32_t *)indices->integers;
    *face_count = indices->count / size;
    for (size_t i = 0; i < (size_t)size * *face_count; i++)
        if ((*corners)[i] >= vertex_count)
            return ag_pbrt_fail_at(params, indices, "refers to vertex %d, but there are %u",
                                   indices->integers[i], vertex_count);
    return shape->mesh.positions != NULL;
}

/* The `width` floats of each vertex, or NULL. */
static const float *read_attribute(ag_pbrt_params *params, const char *name, ag_pbrt_type type,
                                   uint32_t width, const ag_mesh *mesh) {
    const ag_pbrt_parameter *values = ag_pbrt_array(params, name, type);
    if (!values || values->count == 0)
        return NULL;
    const uint32_t count = values->count / width;
    if (count == mesh->vertex_count || (count > mesh->vertex_count && params->loader->document->is_version_3))
        return values->floats;
    ag_pbrt_warn(params, "skipping \"%s\", which does not have one value for each point of \"P\"", name);
    return NULL;
}

static bool read_normals_and_uvs(ag_pbrt_params *params, ag_mesh *mesh) {
    const char *uv_name = ag_pbrt_either(params, "uv", "st");
    mesh->uvs = (const ag_vec2 *)read_attribute(params, uv_name, AG_PBRT_TYPE_POINT2, 2, mesh);
    const ag_vec3 *given = (const ag_vec3 *)read_attribute(params, "N", AG_PBRT_TYPE_NORMAL, 3, mesh);
    ag_vec3 *normals = given ? ag_pbrt_alloc(params, mesh->vertex_count, sizeof *normals) : NULL;
    for (uint32_t i = 0; normals && i < mesh->vertex_count; i++)
        normals[i] = ag_normalize(given[i]);
    mesh->normals = normals;
    return normals || !given;
}

static bool read_tangents(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    ag_mesh *mesh = &shape->mesh;
    const ag_vec3 *given = (const ag_vec3 *)read_attribute(params, "S", AG_PBRT_TYPE_VECTOR3, 3, mesh);
    if (!given || !ag_needs_tangents(shape->material))
        return true;
    ag_vec4 *tangents = ag_pbrt_alloc(params, mesh->vertex_count, sizeof *tangents);
    for (uint32_t i = 0; tangents && i < mesh->vertex_count; i++)
        tangents[i] = (ag_vec4){given[i].x, given[i].y, given[i].z, 1.0f};
    mesh->tangents = tangents;
    return tangents != NULL;
}

static bool finish(const ag_pbrt_params *params, ag_pbrt_shape *shape) {
    return ag_pbrt_finish_faces(&shape->mesh, ag_needs_uvs(shape->material), shape->is_reversed,
                                params->loader->arena) ||
           ag_pbrt_fail_out_of_memory(params);
}

bool ag_pbrt_read_trianglemesh(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    ag_mesh *mesh = &shape->mesh;
    return read_faces(params, 3, shape, &mesh->triangles, &mesh->triangle_count) &&
           read_normals_and_uvs(params, mesh) && read_tangents(params, shape) && finish(params, shape);
}

bool ag_pbrt_read_bilinearmesh(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    ag_mesh *mesh = &shape->mesh;
    const uint32_t *given = NULL;
    ag_pbrt_ignore(params, "emissionfilename"); /* It only guides pbrt's samples. */
    if (!read_faces(params, 4, shape, &given, &mesh->quad_count))
        return false;
    uint32_t *loops = ag_pbrt_alloc(params, mesh->quad_count, 4 * sizeof *loops);
    for (size_t i = 0; loops && i < (size_t)4 * mesh->quad_count; i++)
        loops[i] = given[i % 4 < 2 ? i : i ^ 1]; /* pbrt lists the corners row by row. */
    mesh->quads = loops;
    return loops && read_normals_and_uvs(params, mesh) && finish(params, shape);
}

bool ag_pbrt_read_loopsubdiv(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    ag_mesh *mesh = &shape->mesh;
    const int32_t wanted = ag_pbrt_integer(params, ag_pbrt_either(params, "levels", "nlevels"), 3);
    ag_pbrt_ignore(params, "scheme");
    if (!read_faces(params, 3, shape, &mesh->triangles, &mesh->triangle_count))
        return false;
    uint32_t *budget = &params->loader->document->shapes->budget;
    int32_t levels = 0;
    for (uint64_t count = mesh->triangle_count; levels < wanted && 3 * count <= *budget; count *= 4, levels++)
        *budget -= (uint32_t)(3 * count);
    if (levels < wanted)
        ag_pbrt_warn(params, "subdividing less than asked for, to stay within the budget of %u triangles",
                     AG_PBRT_TRIANGLE_BUDGET);
    return ag_loop_subdivide(mesh, (uint32_t)levels, params->loader->arena)
               ? finish(params, shape)
               : ag_pbrt_fail_out_of_memory(params);
}

bool ag_pbrt_read_heightfield(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const int32_t width = ag_pbrt_integer(params, "nu", 0), height = ag_pbrt_integer(params, "nv", 0);
    const ag_pbrt_parameter *heights = ag_pbrt_array(params, "Pz", AG_PBRT_TYPE_FLOAT);
    if (width < 2 || height < 2 || !heights || heights->count != (int64_t)width * height)
        return ag_pbrt_fail(params, "it needs \"nu\" and \"nv\" of at least 2, and nu x nv values in \"Pz\"");
    const uint32_t stride = (uint32_t)width, cells = (stride - 1) * (uint32_t)(height - 1);
    ag_vec3 *positions = ag_pbrt_alloc(params, heights->count, sizeof *positions);
    ag_vec2 *uvs = ag_pbrt_alloc(params, heights->count, sizeof *uvs);
    uint32_t *corners = ag_pbrt_alloc(params, cells, 6 * sizeof *corners);
    if (!positions || !uvs || !corners)
        return false;
    for (uint32_t i = 0; i < heights->count; i++) {
        const uint32_t column = i % stride, row = i / stride;
        uvs[i] = (ag_vec2){(float)column / (float)(width - 1), (float)row / (float)(height - 1)};
        positions[i] = (ag_vec3){uvs[i].x, uvs[i].y, heights->floats[i]};
    }
    for (size_t cell = 0; cell < cells; cell++) {
        const uint32_t low = (uint32_t)(cell + cell / (stride - 1)), high = low + stride;
        const uint32_t halves[6] = {low, low + 1, high + 1, low, high + 1, high};
        memcpy(&corners[6 * cell], halves, sizeof halves);
    }
    shape->mesh = (ag_mesh){.vertex_count = heights->count,
                            .triangle_count = 2 * cells,
                            .positions = positions,
                            .uvs = uvs,
                            .triangles = corners};
    return finish(params, shape);
}
