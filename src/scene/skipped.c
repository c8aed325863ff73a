#include "scene/skipped.h"

#include <stdlib.h>

static bool spans_area(const ag_vec3 *positions, uint32_t a, uint32_t b, uint32_t c) {
    const ag_vec3 along = ag_normalize(ag_sub(positions[b], positions[a]));
    return ag_length(ag_cross(along, ag_normalize(ag_sub(positions[c], positions[a])))) > 0.0f;
}

static bool has_area(const ag_mesh *mesh) {
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = &mesh->triangles[3 * i];
        if (spans_area(mesh->positions, corners[0], corners[1], corners[2]))
            return true;
    }
    for (size_t i = 0; i < mesh->quad_count; i++) {
        const uint32_t *corners = &mesh->quads[4 * i];
        if (spans_area(mesh->positions, corners[0], corners[1], corners[2]) ||
            spans_area(mesh->positions, corners[0], corners[2], corners[3]))
            return true;
    }
    return mesh->sphere_count > 0 || mesh->cone_count > 0;
}

static bool check(const ag_description *description, bool has_skipped, ag_error *err) {
    bool *is_tried = calloc((size_t)description->mesh_count + 1, sizeof *is_tried);
    if (!is_tried)
        return ag_fail_out_of_memory(err, description->file);
    bool remains = false;
    for (uint32_t i = 0; i < description->instance_count && !remains; i++) {
        const uint32_t index = description->instances[i].mesh;
        const ag_mesh *mesh = &description->meshes[index];
        remains = !is_tried[index] && has_area(mesh);
        is_tried[index] = true;
        has_skipped |= mesh->triangle_count + mesh->quad_count > 0;
    }
    free(is_tried);
    return remains || !has_skipped ||
           ag_fail(err, description->file,
                   "nothing is left to render: every shape was skipped or has no area");
}

bool ag_check_that_shapes_remain(const ag_description *description, ag_error *err) {
    return check(description, true, err);
}

bool ag_check_shapes(const ag_description *description, ag_error *err) {
    return check(description, description->has_skipped_shapes, err);
}
