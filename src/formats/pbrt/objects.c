#include "formats/pbrt/objects.h"

#include <stdlib.h>

typedef struct ag_pbrt_object {
    const char *name;
    size_t first_part, part_count;
} object;

typedef struct ag_pbrt_early_instance {
    const char *file;
    const ag_pbrt_statement *statement;
    ag_dtransform transform;
} early_instance;

bool ag_pbrt_begin_object(ag_pbrt_objects *objects, const ag_pbrt_params *params) {
    if (!params->loader->document->is_version_3 &&
        ag_name_map_get(&objects->names, params->type) != AG_NOT_FOUND)
        ag_pbrt_warn(params, "the object \"%.80s\" is defined again; what follows uses the new one",
                     params->type);
    return (ag_name_map_put(&objects->names, params->type, objects->all.count) &&
            AG_LIST_APPEND(objects->all, ((object){params->type, objects->parts.count, 0}))) ||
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

bool ag_pbrt_place_part(ag_pbrt_objects *objects, const ag_pbrt_params *params, const ag_pbrt_part *part,
                        bool is_in_object) {
    if (!is_in_object)
        return add_instance(params, params->loader->builder->description->meshes[part->mesh].name, part->mesh,
                            part->to_file);
    objects->all.items[objects->all.count - 1].part_count++;
    return AG_LIST_APPEND(objects->parts, *part) || ag_pbrt_fail_out_of_memory(params);
}

static bool place_parts(const ag_pbrt_objects *objects, const ag_pbrt_params *params, const object *placed) {
    for (size_t i = 0; i < placed->part_count; i++) {
        const ag_pbrt_part *part = &objects->parts.items[placed->first_part + i];
        if (!add_instance(params, placed->name, part->mesh,
                          ag_dtransform_compose(&params->transform, &part->to_file)))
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
    free(objects->parts.items);
    free(objects->early.items);
}
