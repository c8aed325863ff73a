#include "formats/pbrt/core/definitions.h"

#include <stdlib.h>

typedef struct ag_pbrt_definition {
    ag_pbrt_namespace space;
    const char *name, *type, *file;
    const ag_pbrt_statement *statement;
    const ag_pbrt_fallback *fallbacks;
    ag_dtransform transform;
    ag_pbrt_color_space color_space;

    bool is_started;
    const void *value;
    size_t hidden; /* The definition that it overrides. */
} definition;

static const char *const NOUNS[] = {[AG_PBRT_FLOAT_TEXTURES] = "float texture",
                                    [AG_PBRT_SPECTRUM_TEXTURES] = "spectrum texture",
                                    [AG_PBRT_MATERIALS] = "material",
                                    [AG_PBRT_MEDIA] = "medium"};

bool ag_pbrt_announce_definition(const ag_pbrt_params *params, ag_pbrt_namespace space) {
    ag_pbrt_definitions *self = params->loader->definitions;
    const definition item = {.space = space,
                             .name = params->name,
                             .type = params->type,
                             .file = params->file,
                             .statement = params->statement,
                             .fallbacks = params->fallbacks,
                             .transform = params->transform,
                             .color_space = params->color_space};
    return ((ag_name_map_get(&self->meanings[space], item.name) != AG_NOT_FOUND ||
             ag_name_map_put(&self->meanings[space], item.name, self->all.count)) &&
            AG_LIST_APPEND(self->all, item)) ||
           ag_pbrt_fail_out_of_memory(params);
}

static const void *value_of(const ag_pbrt_params *user, definition *item) {
    ag_pbrt_definitions *self = user->loader->definitions;
    if (item->value || user->loader->has_failed)
        return item->value;
    if (item->is_started) {
        ag_pbrt_fail(user, "the %s \"%.80s\" refers to itself", NOUNS[item->space], item->name);
        return NULL;
    }
    if (self->depth == AG_MAX_PBRT_INCLUDE_DEPTH) {
        ag_pbrt_fail(user, "references to later definitions nest deeper than the limit of %u",
                     AG_MAX_PBRT_INCLUDE_DEPTH);
        return NULL;
    }
    ag_pbrt_params params = {.loader = user->loader,
                             .type = item->type,
                             .name = item->name,
                             .transform = item->transform,
                             .color_space = item->color_space,
                             .file = item->file,
                             .statement = item->statement,
                             .fallbacks = item->fallbacks};
    item->is_started = true;
    self->depth++;
    const void *value = self->read(&params, item->space);
    self->depth--;
    item->value = ag_pbrt_finish(&params) ? value : NULL;
    return item->value;
}

bool ag_pbrt_reach_definition(const ag_pbrt_params *params) {
    ag_pbrt_definitions *self = params->loader->definitions;
    const size_t index = self->reached_count++;
    definition *item = &self->all.items[index];
    if (!value_of(params, item))
        return false;
    item->hidden = ag_name_map_get(&self->meanings[item->space], item->name);
    if (item->hidden == index)
        return true;
    if (!params->loader->document->is_version_3)
        ag_pbrt_warn(params, "the %s \"%.80s\" is defined again; what follows uses the new one",
                     NOUNS[item->space], item->name);
    return (ag_name_map_put(&self->meanings[item->space], item->name, index) &&
            (item->space == AG_PBRT_MEDIA || AG_LIST_APPEND(self->overriding, index))) ||
           ag_pbrt_fail_out_of_memory(params);
}

void ag_pbrt_restore_definitions(ag_pbrt_definitions *definitions, size_t overriding_count) {
    while (definitions->overriding.count > overriding_count) {
        const definition *item =
            &definitions->all.items[definitions->overriding.items[--definitions->overriding.count]];
        ag_name_map_put(&definitions->meanings[item->space], item->name, item->hidden); /* It is there. */
    }
}

void ag_pbrt_definitions_free(ag_pbrt_definitions *definitions) {
    free(definitions->all.items);
    free(definitions->overriding.items);
    for (size_t i = 0; i < AG_PBRT_NAMESPACE_COUNT; i++)
        ag_name_map_free(&definitions->meanings[i]);
}

static const void *look_up(const ag_pbrt_params *params, ag_pbrt_namespace space, const char *name) {
    ag_pbrt_definitions *self = params->loader->definitions;
    const ag_name_map *names = &self->meanings[space];
    const size_t index = ag_name_map_get(names, name);
    if (index != AG_NOT_FOUND)
        return value_of(params, &self->all.items[index]);
    const ag_pbrt_namespace other =
        space == AG_PBRT_FLOAT_TEXTURES ? AG_PBRT_SPECTRUM_TEXTURES : AG_PBRT_FLOAT_TEXTURES;
    if (space <= AG_PBRT_SPECTRUM_TEXTURES && ag_name_map_get(&self->meanings[other], name) != AG_NOT_FOUND)
        ag_pbrt_fail(params, "\"%.80s\" is a %s, where a %s is needed", name, NOUNS[other], NOUNS[space]);
    else
        ag_pbrt_fail(params, "there is no %s \"%.80s\"; %s", NOUNS[space], name,
                     ag_name_hint(name, names->names, names->count).text);
    return NULL;
}

const ag_pbrt_texture *ag_pbrt_named_float_texture(const ag_pbrt_params *params, const char *name) {
    return look_up(params, AG_PBRT_FLOAT_TEXTURES, name);
}

const ag_pbrt_texture *ag_pbrt_named_spectrum_texture(const ag_pbrt_params *params, const char *name) {
    return look_up(params, AG_PBRT_SPECTRUM_TEXTURES, name);
}

const ag_pbrt_material *ag_pbrt_named_material(const ag_pbrt_params *params, const char *name) {
    return look_up(params, AG_PBRT_MATERIALS, name);
}

const ag_pbrt_medium *ag_pbrt_named_medium(const ag_pbrt_params *params, const char *name) {
    return look_up(params, AG_PBRT_MEDIA, name);
}
