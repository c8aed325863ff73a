/* Where on a texture a surface point lies. */
#ifndef AG_FORMATS_PBRT_TEXTURES_MAPPINGS_H
#define AG_FORMATS_PBRT_TEXTURES_MAPPINGS_H

#include "formats/pbrt/core/parameters.h"
#include "image/texture/formula.h"

/* Of a flat texture: `mapping` and its parameters. The third coordinate is 0. */
ag_mapping ag_pbrt_read_mapping(ag_pbrt_params *params);
/* Of a solid texture: the position, in the space of the directive's matrix. */
ag_mapping ag_pbrt_solid_mapping(const ag_pbrt_params *params);

#endif
