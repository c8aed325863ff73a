#include "scene/extent.h"

#include "scene/bounds.h"

#include <stdlib.h>

enum { MAX_COPIED_PRIMITIVES = 1 << 24, LANES = 8 };

typedef struct support { /* In a mesh's own space, padded for the compiler's vectors. */
    float x[LANES], y[LANES], z[LANES], extents[LANES];
} support;

static inline void include_point(support *self, ag_vec3 p) {
    for (int i = 0; i < LANES; i++)
        self->extents[i] = ag_max(self->extents[i], self->x[i] * p.x + self->y[i] * p.y + self->z[i] * p.z);
}

static void include_ball(support *self, ag_vec3 centre, float radius) {
    for (int i = 0; i < AG_EXTENT_DIRECTIONS; i++) {
        const ag_vec3 direction = {self->x[i], self->y[i], self->z[i]};
        self->extents[i] =
            ag_max(self->extents[i], ag_dot(direction, centre) + radius * ag_length(direction));
    }
}

static void include_mesh(support *self, const ag_mesh *mesh) {
    for (size_t i = 0; i < (size_t)mesh->triangle_count * 3; i++)
        include_point(self, mesh->positions[mesh->triangles[i]]);
    for (size_t i = 0; i < (size_t)mesh->quad_count * 4; i++)
        include_point(self, mesh->positions[mesh->quads[i]]);
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        include_ball(self, mesh->spheres[i].centre, mesh->spheres[i].radius);
    for (uint32_t i = 0; i < mesh->cone_count; i++) {
        include_ball(self, mesh->cones[i].base, mesh->cones[i].base_radius);
        include_ball(self, mesh->cones[i].apex, mesh->cones[i].apex_radius);
    }
}

/* d . (M p + t) = (M^T d) . p + d . t. `box` stands in for the mesh unless it is NULL. */
static void include_instance(const ag_transform *to_world, const ag_mesh *mesh, const ag_box *box,
                             const ag_vec3 *directions, float *extents) {
    ag_vec3 columns[4];
    for (int i = 0; i < 4; i++)
        columns[i] = (ag_vec3){to_world->m[0][i], to_world->m[1][i], to_world->m[2][i]};
    support own = {0};
    for (int i = 0; i < AG_EXTENT_DIRECTIONS; i++) {
        own.x[i] = ag_dot(directions[i], columns[0]);
        own.y[i] = ag_dot(directions[i], columns[1]);
        own.z[i] = ag_dot(directions[i], columns[2]);
        own.extents[i] = -INFINITY;
    }
    if (!box)
        include_mesh(&own, mesh);
    for (int corner = 0; box && !ag_box_is_empty(*box) && corner < 8; corner++)
        include_point(&own, ag_box_corner(*box, corner));
    for (int i = 0; i < AG_EXTENT_DIRECTIONS; i++)
        extents[i] = ag_max(extents[i], own.extents[i] + ag_dot(directions[i], columns[3]));
}

static bool has_too_many_copies(const ag_description *description) {
    uint64_t allowed = MAX_COPIED_PRIMITIVES, placed = 0;
    for (uint32_t i = 0; i < description->mesh_count; i++)
        allowed += ag_mesh_primitive_count(&description->meshes[i]);
    for (uint32_t i = 0; i < description->instance_count && placed <= allowed; i++)
        placed += ag_mesh_primitive_count(&description->meshes[description->instances[i].mesh]);
    return placed > allowed;
}

bool ag_description_extents(const ag_description *description, const ag_vec3 directions[AG_EXTENT_DIRECTIONS],
                            float extents[AG_EXTENT_DIRECTIONS]) {
    const bool by_boxes = has_too_many_copies(description);
    ag_box *boxes = by_boxes ? ag_bounds_of_meshes(description->meshes, description->mesh_count) : NULL;
    if (by_boxes && !boxes)
        return false;
    for (int i = 0; i < AG_EXTENT_DIRECTIONS; i++)
        extents[i] = -INFINITY;
    for (uint32_t i = 0; i < description->instance_count; i++) {
        const ag_instance *instance = &description->instances[i];
        include_instance(&instance->to_world, &description->meshes[instance->mesh],
                         boxes ? &boxes[instance->mesh] : NULL, directions, extents);
    }
    free(boxes);
    return true;
}
