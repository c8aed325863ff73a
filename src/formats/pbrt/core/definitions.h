/* The textures, materials and media that a scene has named. A name means its latest definition, or its first
 * if that is still to come. */
#ifndef AG_FORMATS_PBRT_CORE_DEFINITIONS_H
#define AG_FORMATS_PBRT_CORE_DEFINITIONS_H

#include "formats/pbrt/core/parameters.h"

/* Each gives NULL, and fails the loader, if there is none of that name or if it refers to itself. Float and
 * spectrum textures have separate names. */
const ag_pbrt_texture *ag_pbrt_named_float_texture(const ag_pbrt_params *params, const char *name);
const ag_pbrt_texture *ag_pbrt_named_spectrum_texture(const ag_pbrt_params *params, const char *name);
const ag_pbrt_material *ag_pbrt_named_material(const ag_pbrt_params *params, const char *name);
const ag_pbrt_medium *ag_pbrt_named_medium(const ag_pbrt_params *params, const char *name);

typedef enum ag_pbrt_namespace {
    AG_PBRT_FLOAT_TEXTURES,
    AG_PBRT_SPECTRUM_TEXTURES,
    AG_PBRT_MATERIALS,
    AG_PBRT_MEDIA,
    AG_PBRT_NAMESPACE_COUNT
} ag_pbrt_namespace;

typedef const void *ag_pbrt_definition_reader(ag_pbrt_params *params, ag_pbrt_namespace space);

typedef struct ag_pbrt_definitions { /* Starts with only `read`. */
    ag_pbrt_definition_reader *read;
    AG_LIST(struct ag_pbrt_definition) all;
    ag_name_map meanings[AG_PBRT_NAMESPACE_COUNT]; /* To indices in `all`. */
    AG_LIST(size_t) overriding;                    /* Those that hide an earlier one. */
    size_t reached_count;
    uint32_t depth; /* Of those that are being read. */
} ag_pbrt_definitions;

/* A first walk announces every definition, and the second reaches them in the same order. */
bool ag_pbrt_announce_definition(const ag_pbrt_params *params, ag_pbrt_namespace space);
bool ag_pbrt_reach_definition(const ag_pbrt_params *params);
/* Brings back what was hidden since `overriding` had this count, as the end of a block does in pbrt-v3. */
void ag_pbrt_restore_definitions(ag_pbrt_definitions *definitions, size_t overriding_count);
void ag_pbrt_definitions_free(ag_pbrt_definitions *definitions);

#endif
