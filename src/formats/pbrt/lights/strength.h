/* The parameters that all lights share. */
#ifndef AG_FORMATS_PBRT_LIGHTS_STRENGTH_H
#define AG_FORMATS_PBRT_LIGHTS_STRENGTH_H

#include "formats/pbrt/textures/textures.h"

/* The colour of this name, times the scale and the film's exposure. pbrt-v3's scale is a colour too. */
static inline ag_rgb ag_pbrt_strength(ag_pbrt_params *params, const char *name) {
    ag_pbrt_ignore(params, "samples");
    ag_pbrt_ignore(params, "nsamples");
    const ag_pbrt_parameter *scale = ag_pbrt_find(params, "scale");
    const bool is_color = scale && (scale->type == AG_PBRT_TYPE_RGB || scale->type == AG_PBRT_TYPE_XYZ ||
                                    scale->type == AG_PBRT_TYPE_SPECTRUM);
    const ag_rgb factor = is_color ? ag_pbrt_color(params, "scale", AG_PBRT_UNBOUNDED, ag_grey(1.0f))
                                   : ag_grey(ag_pbrt_float(params, "scale", 1.0f));
    if (factor.r < 0.0f)
        ag_pbrt_fail_at(params, scale, "is negative");
    const ag_rgb color = ag_pbrt_color(params, name, AG_PBRT_ILLUMINANT, ag_grey(1.0f));
    return ag_rgb_scale(ag_rgb_mul(color, factor), params->loader->exposure);
}

/* The light's picture, or NULL. Only pbrt-v3 lets it have a colour as well. */
static inline const char *ag_pbrt_picture_in_place_of_radiance(ag_pbrt_params *params) {
    const char *path = ag_pbrt_path(params, "filename");
    if (path && ag_pbrt_has(params, "L"))
        ag_pbrt_fail(params, "has both \"L\" and \"filename\"");
    return path;
}

#endif
