/* The imagemap texture, and normal maps. */
#ifndef AG_FORMATS_PBRT_TEXTURES_IMAGES_H
#define AG_FORMATS_PBRT_TEXTURES_IMAGES_H

#include "formats/pbrt/textures/mappings.h"

/* pbrt reads an image in a way of its own for each. */
typedef enum ag_pbrt_reading {
    AG_PBRT_AS_ALBEDO,
    AG_PBRT_AS_VALUE,
    AG_PBRT_AS_ALPHA,
    AG_PBRT_READING_COUNT
} ag_pbrt_reading;

typedef struct ag_pbrt_image {
    const char *path;
    ag_texture_view view; /* Without its channel and its transform. The scale comes before inverting. */
    bool is_inverted, is_elliptical;
} ag_pbrt_image;

ag_pbrt_image ag_pbrt_read_image(ag_pbrt_params *params);

/* Both decode the file if need be. NULL after a failure, or if memory runs out. */
const ag_texture *ag_pbrt_image_texture(const ag_pbrt_params *params, const ag_pbrt_image *image,
                                        const ag_mapping *mapping, bool is_float, ag_pbrt_reading reading);
const ag_texture *ag_pbrt_normal_texture(const ag_pbrt_params *params, const char *path);

#endif
