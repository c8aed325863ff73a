/* How a scene asks to be rendered. A render's own options override each of these. */
#ifndef AG_SCENE_RENDER_DEFAULTS_H
#define AG_SCENE_RENDER_DEFAULTS_H

#include "scene/filter.h"

#include <stdint.h>

typedef struct ag_render_defaults { /* {0} asks for nothing. */
    uint32_t samples_per_pixel;
    bool has_max_depth, has_crop;
    uint32_t max_depth;
    ag_pixel_filter filter;
    ag_vec2 crop_low, crop_high; /* In parts of the frame, from its top left. */
} ag_render_defaults;

typedef struct ag_pixel_span {
    uint32_t first, count;
} ag_pixel_span;

/* The pixels of one axis whose low edges lie in a crop's range; at least one. */
static inline ag_pixel_span ag_crop_span(float low, float high, uint32_t size) {
    const float first = ag_min(ceilf((float)size * low), (float)(size - 1));
    return (ag_pixel_span){(uint32_t)first, (uint32_t)ag_max(ceilf((float)size * high) - first, 1.0f)};
}

#endif
