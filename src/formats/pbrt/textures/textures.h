/* Spectra and textures: parameters as the colours and inputs that a scene description holds. Like those of
 * core/parameters.h, a look-up that fails gives its fallback. */
#ifndef AG_FORMATS_PBRT_TEXTURES_TEXTURES_H
#define AG_FORMATS_PBRT_TEXTURES_TEXTURES_H

#include "formats/pbrt/core/parameters.h"

typedef enum ag_pbrt_spectrum_use {
    AG_PBRT_ALBEDO,    /* A reflectance, from 0 to 1. */
    AG_PBRT_UNBOUNDED, /* Such as an index of refraction or a coefficient of absorption. */
    AG_PBRT_ILLUMINANT /* An rgb keeps its size; any other spectrum gets a luminance of 1. */
} ag_pbrt_spectrum_use;

/* An rgb, xyz, blackbody or spectrum, in linear sRGB. */
ag_rgb ag_pbrt_color(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use, ag_rgb fallback);
/* The same, or a spectrum texture. */
ag_input ag_pbrt_color_input(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use,
                             ag_rgb fallback);
/* A float or a float texture, in all three channels. */
ag_input ag_pbrt_float_input(ag_pbrt_params *params, const char *name, float fallback);

/* Of a material: its `normalmap` or its bump map, as an ag_material's normal_map. NULL if it has neither. */
const ag_texture *ag_pbrt_read_normal_map(ag_pbrt_params *params);
/* Of a shape. Equal parameters give the same texture, so that shapes can share a material. */
ag_alpha ag_pbrt_read_alpha(ag_pbrt_params *params);

/* A Texture directive, whose type is the class, such as "imagemap". NULL on failure. */
const ag_pbrt_texture *ag_pbrt_read_texture(ag_pbrt_params *params, bool is_float);

/* Comes before any directive, and may read the document's pictures on threads. False when memory runs out. */
bool ag_pbrt_prepare_textures(ag_pbrt_loader *loader);
void ag_pbrt_texture_cache_free(ag_pbrt_texture_cache *cache); /* Accepts NULL. */

#endif
