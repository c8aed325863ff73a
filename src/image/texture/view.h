/* One use of a picture. A view is an ag_texture that borrows its picture's samples, so it serves wherever a
 * material takes a texture, and any number of views cost the memory of one picture. */
#ifndef AG_IMAGE_TEXTURE_VIEW_H
#define AG_IMAGE_TEXTURE_VIEW_H

#include "image/texture/picture.h"

typedef enum ag_wrap { AG_WRAP_REPEAT, AG_WRAP_CLAMP, AG_WRAP_MIRROR, AG_WRAP_BLACK } ag_wrap;

/* The single ones show as grey. Checkpoints hash these numbers. */
typedef enum ag_view_channel {
    AG_CHANNEL_RED,
    AG_CHANNEL_GREEN,
    AG_CHANNEL_BLUE,
    AG_CHANNEL_ALPHA, /* 1 in a picture that has none. */
    AG_CHANNEL_RGB,   /* Not multiplied by alpha. */
    AG_CHANNEL_LUMINANCE,
    AG_CHANNEL_BUMPS, /* The normal map of the relief whose height is the luminance. */
    AG_CHANNEL_MEAN   /* Of red, green and blue. */
} ag_view_channel;

/* Start from ag_plain_view(). Its numbers must be finite. */
typedef struct ag_texture_view {
    bool uses_second_uvs;
    float transform[2][3]; /* Takes (u, v, 1) to the picture, where v = 0 is the BOTTOM row. */
    ag_wrap wrap_u, wrap_v;
    bool nearest;
    ag_view_channel channel;
    bool is_srgb;         /* Decodes integer samples before filtering. A DDS or KTX file knows better. */
    bool filters_encoded; /* Decodes them after filtering instead, as Cycles does. For AG_CHANNEL_RGB. */
    float gamma;        /* If above 0, integer samples are raised to this power, in place of sRGB's curve. */
    bool encodes_alpha; /* Alpha is decoded as the colours are. Otherwise it is linear. */
    float bump_height;  /* Of white over black, in widths of the picture. */
    ag_rgb scale, offset; /* The value is scale x the channel + offset. */
} ag_texture_view;

/* The linear colour, filtered and repeating, under the first texture coordinates. */
static inline ag_texture_view ag_plain_view(void) {
    return (ag_texture_view){.transform = {{1.0f, 0.0f, 0.0f}, {0.0f, 1.0f, 0.0f}},
                             .channel = AG_CHANNEL_RGB,
                             .scale = {1.0f, 1.0f, 1.0f}};
}

/* For a normal map, whose texel t stands for 2 t - 1: multiplies the normal's x and y. */
static inline void ag_view_scale_normals(ag_texture_view *view, float x, float y) {
    view->scale = (ag_rgb){x, y, 1.0f};
    view->offset = (ag_rgb){0.5f * (1.0f - x), 0.5f * (1.0f - y), 0.0f};
}

static inline bool ag_has_black_border(const ag_texture_view *view) {
    return view->wrap_u == AG_WRAP_BLACK || view->wrap_v == AG_WRAP_BLACK;
}

/* Accepts NULL, and textures that are no views. */
static inline bool ag_uses_second_uvs(const ag_texture *texture) {
    return texture && texture->view && texture->view->uses_second_uvs;
}

/* Takes no time to speak of. The result lives in the arena, and needs the picture. NULL if memory runs out.
 */
const ag_texture *ag_view_picture(const ag_picture *picture, const ag_texture_view *view, ag_arena *arena);

#endif
