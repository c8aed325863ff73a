/* The only way to add to a description's lists or to set its view. Each item is checked, so the description
 * is valid after every call. Items keep the order of the calls and none is merged: hashes, the numbers of
 * lights and ties between faces follow that order.
 *
 * Items are in world space, which is the file's less the description's origin. A loader subtracts that in
 * double precision from the places of its camera and lights, and adds instances by ag_builder_place_mesh. */
#ifndef AG_SCENE_BUILDER_H
#define AG_SCENE_BUILDER_H

#include "base/dtransform.h"
#include "scene/staging.h"
#include "scene/validate.h"

typedef struct ag_builder {
    ag_description *description; /* Its arena and its other fields are the caller's to fill. */
    ag_mesh_fault mesh_fault;    /* Of the mesh that was last refused. */
    /* For what a loader notes that depends on rounding. Only the lines of a frame's last description show. */
    ag_notes notes;
    /* Lent by a loader that rounds vertices itself: where it left out shapes that the rounding collapsed. */
    const ag_vec3 *collapsed;
    size_t collapsed_count;
    ag_staging staging; /* The caller's to fill, before a loader starts. */
    bool is_view_complete;
    ag_dtransform *exact; /* Each instance's to_world before rounding; only while a scene is recentred. */
    size_t exact_capacity, mesh_capacity, instance_capacity, material_capacity, light_capacity;
} ag_builder;

/* Makes *description an empty scene of one frame. `file` must outlive it. */
ag_builder ag_builder_start(ag_description *description, const char *file);
/* Releases the description's lists and arena, and zeroes it and the builder. Accepts {0}. */
void ag_builder_free(ag_builder *builder);

/* An item needs a name, and comes after those that it refers to. It is copied, but what it points to is only
 * lent. `index` may be NULL. A refusal changes nothing; its error has the description's file and the cause,
 * and a loader adds the place. */
bool ag_builder_add_material(ag_builder *builder, const ag_material *material, uint32_t *index,
                             ag_error *err);
bool ag_builder_add_mesh(ag_builder *builder, const ag_mesh *mesh, uint32_t *index, ag_error *err);
bool ag_builder_add_instance(ag_builder *builder, const ag_instance *instance, uint32_t *index,
                             ag_error *err);
bool ag_builder_add_light(ag_builder *builder, const ag_light *light, uint32_t *index, ag_error *err);
/* Adds an instance whose transform leads to the file's coordinates. */
bool ag_builder_place_mesh(ag_builder *builder, const char *name, uint32_t mesh, const ag_dtransform *to_file,
                           ag_error *err);
/* A transform that leads to the file's coordinates, as one that leads to world space. */
ag_dtransform ag_builder_to_world(const ag_builder *builder, const ag_dtransform *to_file);
/* A mesh that is in world space, and its one instance. */
bool ag_builder_add_world_mesh(ag_builder *builder, const ag_mesh *mesh, ag_error *err);

bool ag_builder_replace_material(ag_builder *builder, uint32_t index, const ag_material *material,
                                 ag_error *err);
bool ag_builder_replace_light(ag_builder *builder, uint32_t index, const ag_light *light, ag_error *err);
bool ag_builder_set_view(ag_builder *builder, const ag_view *view, ag_error *err);

#endif
