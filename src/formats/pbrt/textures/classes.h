/* The Texture directive. */
#ifndef AG_FORMATS_PBRT_TEXTURES_CLASSES_H
#define AG_FORMATS_PBRT_TEXTURES_CLASSES_H

#include "formats/pbrt/core/parameters.h"

/* The directive's type is the class, such as "imagemap". NULL on failure. */
const ag_pbrt_texture *ag_pbrt_read_texture(ag_pbrt_params *params, bool is_float);

/* The definition that a parameter names. NULL if it is absent or no texture, or on failure. */
const ag_pbrt_texture *ag_pbrt_texture_parameter(ag_pbrt_params *params, const char *name, bool is_float);

#endif
