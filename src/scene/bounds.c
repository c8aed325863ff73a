#include "scene/bounds.h"

#include "base/limits.h"

#include <stdlib.h>

static ag_box include_ball(ag_box box, ag_vec3 centre, float radius) {
    const ag_vec3 reach = {radius, radius, radius};
    return ag_box_union(box, (ag_box){ag_sub(centre, reach), ag_add(centre, reach)});
}

static ag_box mesh_bounds(const ag_mesh *mesh) {
    ag_box box = ag_box_empty();
    for (size_t i = 0; i < (size_t)mesh->triangle_count * 3; i++)
        box = ag_box_include(box, mesh->positions[mesh->triangles[i]]);
    for (size_t i = 0; i < (size_t)mesh->quad_count * 4; i++)
        box = ag_box_include(box, mesh->positions[mesh->quads[i]]);
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        box = include_ball(box, mesh->spheres[i].centre, mesh->spheres[i].radius);
    for (uint32_t i = 0; i < mesh->cone_count; i++) {
        box = include_ball(box, mesh->cones[i].base, mesh->cones[i].base_radius);
        box = include_ball(box, mesh->cones[i].apex, mesh->cones[i].apex_radius);
    }
    return box;
}

ag_box *ag_bounds_of_meshes(const ag_mesh *meshes, uint32_t count) {
    ag_box *boxes = calloc((size_t)count + 1, sizeof *boxes);
    for (uint32_t i = 0; boxes && i < count; i++)
        boxes[i] = mesh_bounds(&meshes[i]);
    return boxes;
}

bool ag_check_reach(ag_box bounds, const char *file, ag_error *err) {
    if (ag_box_is_empty(bounds) ||
        (ag_length(bounds.low) <= AG_MAX_COORDINATE && ag_length(bounds.high) <= AG_MAX_COORDINATE))
        return true;
    return ag_fail(err, file, "the geometry reaches further from the origin than the limit of %.0e",
                   AG_MAX_COORDINATE);
}
