/* Deciding which meshes are baked into world space and which stay shared, and filling the tables.
 *
 * A ray pays for each instance that it enters, so baking is faster; sharing saves memory. Meshes that are
 * used once are baked, emitters too since each copy is a light of its own, and then the cheapest others. */
#include "geometry/building/fill_tables.h"

#include "base/limits.h"
#include "geometry/building/table_builder.h"

#include <stdlib.h>

enum { SPARE_PRIMITIVES = 1 << 17 }; /* Baking may add this many copies: about 20 MB with their BVH. */

typedef struct mesh_use {
    uint32_t instances, first_instance;
    uint64_t copies; /* The primitives and vertices that baking would add. */
    bool baked;
    uint32_t model;
    ag_box bounds; /* Of a shared mesh, in object space. */
} mesh_use;

static bool emits(const ag_description *description, const ag_mesh *mesh) {
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++)
        if (description->materials[ag_mesh_face_material(mesh, face)].emission_count > 0)
            return true;
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        if (description->materials[mesh->spheres[i].material].emission_count > 0)
            return true;
    return false;
}

static void count_uses(const ag_description *description, mesh_use *uses) {
    for (uint32_t i = 0; i < description->instance_count; i++) {
        const ag_mesh *mesh = &description->meshes[description->instances[i].mesh];
        mesh_use *use = &uses[description->instances[i].mesh];
        if (use->instances++ == 0)
            use->first_instance = i;
        else
            use->copies += ag_mesh_primitive_count(mesh) + mesh->vertex_count / 4;
    }
}

/* The largest power of two such that baking every mesh with fewer copies stays within the allowance. */
static uint64_t affordable_copies(const mesh_use *uses, uint32_t mesh_count) {
    for (uint64_t bound = SPARE_PRIMITIVES; bound > 1; bound /= 2) {
        uint64_t total = 0;
        for (uint32_t i = 0; i < mesh_count; i++)
            total += uses[i].copies < bound ? uses[i].copies : 0;
        if (total <= SPARE_PRIMITIVES)
            return bound;
    }
    return 1;
}

static bool choose_baked(const ag_description *description, bool all, mesh_use *uses, ag_error *err) {
    const uint64_t affordable = affordable_copies(uses, description->mesh_count);
    uint64_t emitter_copies = 0;
    for (uint32_t i = 0; i < description->mesh_count; i++) {
        const bool must = uses[i].copies >= affordable && emits(description, &description->meshes[i]);
        uses[i].baked = all || must || uses[i].copies < affordable;
        emitter_copies += must ? uses[i].copies : 0;
        if (emitter_copies > AG_MAX_EMITTER_COPIES)
            return ag_fail(err, description->file,
                           "the instances of emitting meshes add up to more than the limit of %d faces",
                           AG_MAX_EMITTER_COPIES);
    }
    return true;
}

static ag_box model_bounds(const ag_geometry *geometry, const ag_model *model) {
    ag_box box = ag_box_empty();
    const ag_face *faces = &geometry->faces[model->first[AG_GROUP_OPAQUE]];
    for (uint32_t i = 0; i < model->count[AG_GROUP_OPAQUE] + model->count[AG_GROUP_CUT_OUT]; i++)
        for (int corner = 0; corner < 3; corner++)
            box = ag_box_include(box, geometry->vertices[faces[i].corners[corner]].position);
    const ag_shape *shapes = &geometry->shapes[model->first[AG_GROUP_SHAPES]];
    for (uint32_t i = 0; i < model->count[AG_GROUP_SHAPES]; i++)
        box = ag_box_union(box, ag_shape_bounds(geometry, &shapes[i]));
    return box;
}

static void append_baked(ag_table_builder *builder, const mesh_use *uses) {
    ag_geometry *geometry = builder->geometry;
    const ag_description *description = geometry->description;
    const ag_transform identity = ag_transform_identity();
    ag_append_vertex(builder, &(ag_vertex){0}, &(ag_vertex_extra){0}, (ag_vec2){0});
    ag_append_part(builder, (ag_part){.emitter = AG_NO_EMITTER});
    ag_append_placement(builder, &identity, ag_open_model(builder), 0);
    for (uint32_t i = 0; i < description->instance_count; i++)
        if (uses[description->instances[i].mesh].baked)
            ag_append_mesh(builder, i, true);
    ag_close_model(builder);
    if (!builder->out_of_room)
        geometry->bounds = model_bounds(geometry, &geometry->models[0]);
}

static void append_shared(ag_table_builder *builder, mesh_use *uses) {
    ag_geometry *geometry = builder->geometry;
    for (uint32_t i = 0; i < geometry->description->instance_count; i++) {
        const ag_instance *instance = &geometry->description->instances[i];
        mesh_use *use = &uses[instance->mesh];
        if (use->baked)
            continue;
        if (use->first_instance == i) {
            use->model = ag_open_model(builder);
            ag_append_mesh(builder, i, false);
            ag_close_model(builder);
            if (builder->out_of_room)
                return;
            use->bounds = model_bounds(geometry, &geometry->models[use->model]);
        }
        if (ag_box_is_empty(use->bounds))
            continue;
        ag_append_placement(builder, &instance->to_world, use->model, i);
        geometry->bounds = ag_box_union(geometry->bounds, ag_transform_box(&instance->to_world, use->bounds));
    }
}

bool ag_geometry_fill_tables(ag_geometry *geometry, ag_error *err) {
    const ag_description *description = geometry->description;
    mesh_use *uses = calloc((size_t)description->mesh_count + 1, sizeof *uses);
    if (!uses)
        return ag_fail_out_of_memory(err, description->file);
    ag_table_builder builder = {.geometry = geometry};
    for (uint32_t i = 0; i < description->mesh_count; i++) {
        const ag_mesh *mesh = &description->meshes[i];
        builder.has_extras |= mesh->tangents || mesh->colors || mesh->alphas;
        builder.has_second_uvs |= mesh->second_uvs != NULL;
    }
    for (uint32_t i = 0; i < description->material_count; i++) {
        const ag_material *material = &description->materials[i];
        geometry->hides_sides |= material->hidden_side != AG_SIDE_NONE;
        geometry->blends |= ag_alpha_blends(&material->alpha);
        geometry->has_unlit |= material->unlit != NULL;
        geometry->has_relief |= ag_material_has_relief(material);
    }
    count_uses(description, uses);
    const bool within_limits = choose_baked(description, geometry->hides_sides, uses, err);
    if (within_limits) {
        append_baked(&builder, uses);
        append_shared(&builder, uses);
    }
    free(builder.cut_outs);
    free(uses);
    return within_limits && (!builder.out_of_room || ag_fail_out_of_memory(err, description->file));
}
