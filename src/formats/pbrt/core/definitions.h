/* The textures, materials and media that a scene has named. */
#ifndef AG_FORMATS_PBRT_CORE_DEFINITIONS_H
#define AG_FORMATS_PBRT_CORE_DEFINITIONS_H

#include "formats/pbrt/core/parameters.h"

/* Each gives NULL, and fails the loader, if there is none of that name or if it refers to itself. Float and
 * spectrum textures have separate names. */
const ag_pbrt_texture *ag_pbrt_named_float_texture(const ag_pbrt_params *params, const char *name);
const ag_pbrt_texture *ag_pbrt_named_spectrum_texture(const ag_pbrt_params *params, const char *name);
const ag_pbrt_material *ag_pbrt_named_material(const ag_pbrt_params *params, const char *name);
const ag_pbrt_medium *ag_pbrt_named_medium(const ag_pbrt_params *params, const char *name);

#endif
