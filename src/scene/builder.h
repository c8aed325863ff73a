/* The only way to add to a description's lists or to set its view. Each item is checked, so the description
 * is valid after every call. Items keep the order of the calls and none is merged: hashes, the numbers of
 * lights and ties between faces follow that order. */
#ifndef AG_SCENE_BUILDER_H
#define AG_SCENE_BUILDER_H

#include "scene/validate.h"

typedef struct ag_builder {
    ag_description *description; /* Its arena and its other fields are the caller's to fill. */
    ag_mesh_fault mesh_fault;    /* Of the mesh that was last refused. */
    size_t mesh_capacity, instance_capacity, material_capacity, light_capacity;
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
/* A mesh that is in world space, and its one instance. */
bool ag_builder_add_world_mesh(ag_builder *builder, const ag_mesh *mesh, ag_error *err);

bool ag_builder_replace_material(ag_builder *builder, uint32_t index, const ag_material *material,
                                 ag_error *err);
bool ag_builder_replace_light(ag_builder *builder, uint32_t index, const ag_light *light, ag_error *err);
bool ag_builder_set_view(ag_builder *builder, const ag_view *view, ag_error *err);

#endif
