/* The pictures that lights take their colours from. Each lasts as long as the document; NULL is a failure. */
#ifndef AG_FORMATS_PBRT_LIGHTS_IMAGES_H
#define AG_FORMATS_PBRT_LIGHTS_IMAGES_H

#include "formats/pbrt/core/parameters.h"
#include "image/texture/texture.h"

/* For a direction map. */
const ag_texture *ag_pbrt_light_map(const ag_pbrt_params *params, const char *path);
/* The same, with the mean of red, green and blue in each. */
const ag_texture *ag_pbrt_grey_light_map(const ag_pbrt_params *params, const char *path);
/* For a surface: it does not repeat. This one lasts as long as the description. */
const ag_texture *ag_pbrt_emission_map(const ag_pbrt_params *params, const char *path);

void ag_pbrt_light_images_free(ag_pbrt_light_images *images); /* Accepts NULL. */

#endif
