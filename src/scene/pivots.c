#include "scene/pivots.h"

#include "scene/bounds.h"

#include <stdlib.h>

/* A translation that is this many times what is left of it costs four bits. */
#define CANCELLING_RATIO 16.0

typedef struct pivot {
    ag_vec3 point; /* In the mesh's bounds, where its nearest instance comes nearest to the world's origin. */
    double distance; /* From that origin. */
    bool is_found, is_wanted;
} pivot;

static void consider_instance(const ag_dtransform *to_world, ag_box box, double eye_distance, pivot *best) {
    ag_dtransform to_object;
    if (ag_box_is_empty(box) || !ag_dtransform_invert(to_world, &to_object))
        return;
    const ag_vec3 origin = ag_narrow(ag_dtransform_column(&to_object, 3));
    const ag_vec3 point = {ag_clamp(origin.x, box.low.x, box.high.x),
                           ag_clamp(origin.y, box.low.y, box.high.y),
                           ag_clamp(origin.z, box.low.z, box.high.z)};
    const double distance = ag_dlength(ag_dtransform_point(to_world, ag_widen(point)));
    const double translation = ag_dlength(ag_dtransform_column(to_world, 3));
    if (!best->is_found || distance < best->distance)
        *best = (pivot){point, distance, .is_found = true,
                        .is_wanted = translation > CANCELLING_RATIO * (distance + eye_distance)};
}

/* The arrays are lent, so the mesh gets new ones. */
static bool move_mesh(ag_mesh *mesh, ag_vec3 point, ag_arena *arena) {
    ag_vec3 *positions = ag_arena_alloc(arena, mesh->vertex_count, sizeof *positions);
    ag_sphere *spheres = ag_arena_alloc(arena, mesh->sphere_count, sizeof *spheres);
    ag_cone *cones = ag_arena_alloc(arena, mesh->cone_count, sizeof *cones);
    if (!positions || !spheres || !cones)
        return false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        positions[i] = ag_sub(mesh->positions[i], point);
    for (uint32_t i = 0; i < mesh->sphere_count; i++) {
        spheres[i] = mesh->spheres[i];
        spheres[i].centre = ag_sub(spheres[i].centre, point);
    }
    for (uint32_t i = 0; i < mesh->cone_count; i++) {
        cones[i] = mesh->cones[i];
        cones[i].base = ag_sub(cones[i].base, point);
        cones[i].apex = ag_sub(cones[i].apex, point);
    }
    mesh->positions = positions;
    mesh->spheres = spheres;
    mesh->cones = cones;
    mesh->rounding = ag_rounding_at(point);
    return true;
}

static bool move_meshes(ag_description *description, pivot *pivots) {
    for (uint32_t i = 0; i < description->mesh_count; i++) {
        if (!pivots[i].is_wanted)
            continue;
        ag_mesh moved = description->meshes[i];
        if (!move_mesh(&moved, pivots[i].point, &description->arena))
            return false;
        /* Rounding may join the ends of a cone at the other side of a vast mesh. */
        pivots[i].is_wanted = ag_mesh_check(&moved, description, &(ag_mesh_fault){0}, NULL);
        if (pivots[i].is_wanted)
            description->meshes[i] = moved;
    }
    return true;
}

static bool move_all(ag_builder *builder, const ag_box *boxes, pivot *pivots) {
    ag_description *description = builder->description;
    ag_instance *instances = description->instances;
    const double eye_distance = ag_length(description->view.position);
    for (uint32_t i = 0; i < description->instance_count; i++)
        consider_instance(&builder->exact[i], boxes[instances[i].mesh], eye_distance,
                          &pivots[instances[i].mesh]);
    if (!move_meshes(description, pivots))
        return false;
    for (uint32_t i = 0; i < description->instance_count; i++) {
        if (!pivots[instances[i].mesh].is_wanted)
            continue;
        const ag_dtransform back = ag_dtransform_translation(ag_widen(pivots[instances[i].mesh].point));
        builder->exact[i] = ag_dtransform_compose(&builder->exact[i], &back);
        instances[i].to_world = ag_dtransform_narrow(&builder->exact[i]);
    }
    return true;
}

bool ag_builder_move_pivots(ag_builder *builder) {
    const ag_description *description = builder->description;
    ag_box *boxes = ag_bounds_of_meshes(description->meshes, description->mesh_count);
    pivot *pivots = calloc((size_t)description->mesh_count + 1, sizeof *pivots);
    const bool moved = boxes && pivots && move_all(builder, boxes, pivots);
    free(boxes);
    free(pivots);
    return moved;
}
