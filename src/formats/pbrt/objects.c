#include "formats/pbrt/objects.h"

#include "formats/pbrt/join.h"
#include "formats/pbrt/key.h"

#include <stdlib.h>

enum { LEAST_SHARED_VERTICES = 64 }; /* A smaller mesh is not worth looking up. */

typedef struct ag_pbrt_placement {
    uint32_t mesh;
    ag_dtransform to_object;
} placement;

typedef struct ag_pbrt_object {
    const char *name;
    size_t first, count; /* Of its placements. */
} object;

typedef struct ag_pbrt_early_instance {
    const char *file;
    const ag_pbrt_statement *statement;
    ag_dtransform transform;
} early_instance;

bool ag_pbrt_count_instance(ag_pbrt_objects *objects, const ag_pbrt_params *params) {
    const size_t count = ag_name_map_get(&objects->instance_counts, params->type);
    return ag_name_map_put(&objects->instance_counts, params->type, count == AG_NOT_FOUND ? 1 : count + 1) ||
           ag_pbrt_fail_out_of_memory(params);
}

bool ag_pbrt_begin_object(ag_pbrt_objects *objects, const ag_pbrt_params *params) {
    if (!params->loader->document->is_version_3 &&
        ag_name_map_get(&objects->names, params->type) != AG_NOT_FOUND)
        ag_pbrt_warn(params, "the object \"%.80s\" is defined again; what follows uses the new one",
                     params->type);
    return (ag_name_map_put(&objects->names, params->type, objects->all.count) &&
            AG_LIST_APPEND(objects->all, ((object){params->type, objects->placements.count, 0}))) ||
           ag_pbrt_fail_out_of_memory(params);
}

static bool add_instance(const ag_pbrt_params *params, const char *name, uint32_t mesh,
                         ag_dtransform to_file) {
    ag_builder *builder = params->loader->builder;
    if (builder->description->instance_count == AG_MAX_FLATTENED_INSTANCES)
        return ag_pbrt_fail(params, "more shapes are placed than the limit of %u",
                            AG_MAX_FLATTENED_INSTANCES);
    return !ag_pbrt_can_place(params, &to_file) ||
           ag_builder_place_mesh(builder, name, mesh, &to_file, params->loader->err) || ag_pbrt_blame(params);
}

static bool have_same_content(const ag_mesh *a, const ag_mesh *b) {
    return a->positions == b->positions && a->normals == b->normals && a->uvs == b->uvs &&
           a->tangents == b->tangents && a->triangles == b->triangles && a->quads == b->quads &&
           a->spheres == b->spheres && a->cones == b->cones && a->face_materials == b->face_materials &&
           a->material == b->material && ag_mesh_primitive_count(a) == ag_mesh_primitive_count(b);
}

/* One PLY file, or one included file, is often placed many times. */
static bool add_mesh(ag_pbrt_objects *objects, const ag_pbrt_params *params, const ag_mesh *mesh,
                     uint32_t *index) {
    ag_builder *builder = params->loader->builder;
    const bool may_share = mesh->vertex_count >= LEAST_SHARED_VERTICES;
    const uintptr_t identity[] = {(uintptr_t)mesh->positions, (uintptr_t)mesh->normals,
                                  (uintptr_t)mesh->triangles, (uintptr_t)mesh->quads, mesh->material};
    const ag_pbrt_key key = ag_pbrt_key_of(identity, sizeof identity);
    const size_t found = may_share ? ag_name_map_get(&objects->mesh_keys, key.text) : AG_NOT_FOUND;
    *index = (uint32_t)found;
    if (found != AG_NOT_FOUND && have_same_content(mesh, &builder->description->meshes[found]))
        return true;
    if (!ag_builder_add_mesh(builder, mesh, index, params->loader->err))
        return ag_pbrt_blame(params);
    return !may_share || ag_name_map_put(&objects->mesh_keys, key.text, *index) ||
           ag_pbrt_fail_out_of_memory(params);
}

bool ag_pbrt_place_part(ag_pbrt_objects *objects, const ag_pbrt_params *params, const ag_pbrt_part *part,
                        bool is_in_object) {
    uint32_t mesh;
    if (!is_in_object)
        return add_mesh(objects, params, &part->mesh, &mesh) &&
               add_instance(params, part->mesh.name, mesh, part->to_file);
    ag_mesh_fault fault;
    if (!ag_mesh_check(&part->mesh, params->loader->builder->description, &fault, params->loader->err))
        return ag_pbrt_blame(params);
    return AG_LIST_APPEND(objects->open_parts, *part) || ag_pbrt_fail_out_of_memory(params);
}

static bool add_to_object(ag_pbrt_objects *objects, const ag_pbrt_params *params, const ag_pbrt_part *part) {
    placement added = {.to_object = part->to_file};
    objects->all.items[objects->all.count - 1].count++;
    return add_mesh(objects, params, &part->mesh, &added.mesh) &&
           (AG_LIST_APPEND(objects->placements, added) || ag_pbrt_fail_out_of_memory(params));
}

static bool add_class(ag_pbrt_objects *objects, const ag_pbrt_params *params, unsigned class,
                      size_t instance_count, const ag_pbrt_part **members) {
    size_t count = 0;
    for (size_t i = 0; i < objects->open_parts.count; i++)
        if (ag_pbrt_join_class(&objects->open_parts.items[i], instance_count) == class)
            members[count++] = &objects->open_parts.items[i];
    if (count > 1 && class < AG_PBRT_JOIN_CLASSES) {
        ag_pbrt_part joined;
        return ag_pbrt_join(members, count, params->loader->arena, &joined)
                   ? add_to_object(objects, params, &joined)
                   : ag_pbrt_fail_out_of_memory(params);
    }
    for (size_t i = 0; i < count; i++)
        if (!add_to_object(objects, params, members[i]))
            return false;
    return true;
}

bool ag_pbrt_end_object(ag_pbrt_objects *objects, const ag_pbrt_params *params) {
    const char *name = objects->all.items[objects->all.count - 1].name;
    const size_t instance_count = ag_name_map_get(&objects->instance_counts, name);
    const ag_pbrt_part **members =
        (const ag_pbrt_part **)calloc(objects->open_parts.count + 1, sizeof *members);
    bool is_added = members || ag_pbrt_fail_out_of_memory(params);
    for (unsigned class = 0; members && instance_count != AG_NOT_FOUND && class <= AG_PBRT_JOIN_CLASSES;
         class ++)
        is_added = is_added && add_class(objects, params, class, instance_count, members);
    free((void *)members);
    objects->open_parts.count = 0;
    return is_added;
}

static bool place_parts(const ag_pbrt_objects *objects, const ag_pbrt_params *params, const object *placed) {
    for (size_t i = 0; i < placed->count; i++) {
        const placement *part = &objects->placements.items[placed->first + i];
        if (!add_instance(params, placed->name, part->mesh,
                          ag_dtransform_compose(&params->transform, &part->to_object)))
            return false;
    }
    return true;
}

bool ag_pbrt_place_object(ag_pbrt_objects *objects, const ag_pbrt_params *params) {
    const size_t index = ag_name_map_get(&objects->names, params->type);
    if (index != AG_NOT_FOUND)
        return place_parts(objects, params, &objects->all.items[index]);
    const early_instance early = {params->file, params->statement, params->transform};
    return AG_LIST_APPEND(objects->early, early) || ag_pbrt_fail_out_of_memory(params);
}

bool ag_pbrt_place_early_instances(ag_pbrt_objects *objects, ag_pbrt_loader *loader) {
    const ag_name_map *names = &objects->names;
    for (size_t i = 0; i < objects->early.count; i++) {
        const early_instance *early = &objects->early.items[i];
        const ag_pbrt_params params = {.loader = loader,
                                       .type = early->statement->strings[0],
                                       .transform = early->transform,
                                       .file = early->file,
                                       .statement = early->statement};
        const size_t index = ag_name_map_get(names, params.type);
        if (index == AG_NOT_FOUND)
            return ag_pbrt_fail(&params, "there is no such object; %s",
                                ag_name_hint(params.type, names->names, names->count).text);
        if (!place_parts(objects, &params, &objects->all.items[index]))
            return false;
    }
    return true;
}

void ag_pbrt_objects_free(ag_pbrt_objects *objects) {
    ag_name_map_free(&objects->names);
    free(objects->all.items);
    free(objects->open_parts.items);
    free(objects->placements.items);
    ag_name_map_free(&objects->instance_counts);
    ag_name_map_free(&objects->mesh_keys);
    free(objects->early.items);
}
