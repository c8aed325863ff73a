/* Textures: parameters as the inputs that a scene description holds. Like those of
 * core/parameters.h, a look-up that fails gives its fallback. */
#ifndef AG_FORMATS_PBRT_TEXTURES_TEXTURES_H
#define AG_FORMATS_PBRT_TEXTURES_TEXTURES_H

#include "formats/pbrt/textures/classes.h"
#include "formats/pbrt/textures/pictures.h"
#include "formats/pbrt/textures/spectra.h"

/* What ag_pbrt_color reads, or a spectrum texture. image/texture/formula.h has arithmetic for textures. */
ag_input ag_pbrt_color_input(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use,
                             ag_rgb fallback);
/* A float or a float texture, in all three channels. */
ag_input ag_pbrt_float_input(ag_pbrt_params *params, const char *name, float fallback);

/* Of a material: its `normalmap`, or its `displacement`, which is only a bump map. */
ag_relief ag_pbrt_read_relief(ag_pbrt_params *params);
/* Of a shape. Equal parameters give the same texture, so that shapes can share a material. */
ag_alpha ag_pbrt_read_alpha(ag_pbrt_params *params);

#endif
