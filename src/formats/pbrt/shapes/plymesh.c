/* The shape "plymesh". */
#include "base/io/file.h"
#include "base/number.h"
#include "formats/pbrt/core/positions.h"
#include "formats/pbrt/shapes/displace.h"
#include "formats/pbrt/shapes/faces.h"
#include "formats/pbrt/shapes/needs.h"
#include "formats/pbrt/shapes/readers.h"
#include "formats/pbrt/textures/textures.h"
#include "image/texture/formula.h"

static bool displace(ag_pbrt_params *params, float edge_length, ag_pbrt_shape *shape) {
    uint32_t *budget = &params->loader->document->shapes->budget;
    ag_mesh *mesh = &shape->mesh;
    ag_height_field relief = {.height = ag_pbrt_float_input(params, "displacement", 0.0f),
                              .to_world = shape->to_file,
                              .edge_length = edge_length,
                              .budget = *budget};
    if (!(edge_length > 0.0f))
        return ag_pbrt_fail_at(params, ag_pbrt_find(params, "edgelength"), "must be above 0");
    if (!mesh->uvs)
        return ag_pbrt_fail(params, "%s has no texture coordinates, which \"displacement\" needs",
                            mesh->name);
    const ag_formula *formula = relief.height.texture ? relief.height.texture->formula : NULL;
    if (formula && formula->needs_more_than_uv)
        ag_pbrt_warn(params, "a mesh is displaced by texture coordinates alone; what depends on the position "
                             "is taken at the origin");
    const uint32_t before = (uint32_t)ag_mesh_primitive_count(mesh);
    if (!ag_displace_mesh(mesh, &relief, params->loader->arena))
        return ag_pbrt_fail_out_of_memory(params);
    *budget -= mesh->triangle_count - before;
    if (relief.edge_length > edge_length)
        ag_pbrt_warn(params,
                     "edges are longer than \"edgelength\", to stay within the budget of %u triangles",
                     AG_PBRT_TRIANGLE_BUDGET);
    return true;
}

/* NULL on failure. */
static const ag_pbrt_ply_file *find_file(ag_pbrt_params *params, const char *path, size_t *index) {
    ag_pbrt_document *document = params->loader->document;
    *index = ag_pbrt_find_ply_file(&document->shapes->plys, path, &document->notes);
    const ag_pbrt_ply_file *file =
        *index == AG_NOT_FOUND ? NULL : &document->shapes->plys.files.items[*index];
    if (file && file->mesh.positions)
        return file;
    if (!file || !file->error)
        ag_pbrt_fail_out_of_memory(params);
    else if (!params->loader->has_failed) {
        *params->loader->err = *file->error;
        ag_pbrt_blame(params);
    }
    return NULL;
}

bool ag_pbrt_read_plymesh(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const char *path = ag_pbrt_path(params, "filename");
    const float edge_length = ag_pbrt_float(params, "edgelength", 1.0f);
    if (!path)
        return ag_pbrt_fail(params, "it needs \"string filename\"");
    size_t index = 0;
    const ag_pbrt_ply_file *file = find_file(params, path, &index);
    if (!file)
        return false;
    if (file->has_polygons)
        ag_pbrt_warn(params, "skipping faces with more than four corners, as pbrt does");
    if (ag_mesh_primitive_count(&file->mesh) == 0)
        return true;
    const ag_pbrt_parameter points = {.floats = &file->mesh.positions->x,
                                      .count = 3 * file->mesh.vertex_count,
                                      .has_remainders = file->has_remainders};
    ag_mesh *mesh = &shape->mesh;
    *mesh = file->mesh;
    mesh->name = ag_path_name(path);
    mesh->positions = ag_pbrt_positions(params, &points, &shape->to_file);
    if (!mesh->positions || (ag_pbrt_find(params, "displacement") && !displace(params, edge_length, shape)))
        return false;

    const bool is_shared = mesh->positions == file->mesh.positions;
    const bool needs_uvs = !mesh->uvs && ag_needs_uvs(shape->material);
    char key[48];
    ag_snprintf(key, sizeof key, "ply %zu %d %d", index, needs_uvs, shape->is_reversed);
    if (is_shared && ag_pbrt_recall_mesh(params, key, mesh))
        return true;
    if (!ag_pbrt_finish_faces(mesh, needs_uvs, shape->is_reversed, params->loader->arena))
        return ag_pbrt_fail_out_of_memory(params);
    return !is_shared || ag_pbrt_remember_mesh(params, key, mesh);
}
