/* A parameter of a material or a light, which may vary over a texture. */
#ifndef AG_SCENE_INPUT_H
#define AG_SCENE_INPUT_H

#include "base/vec.h"

#include <stdint.h>

typedef struct ag_texture ag_texture; /* image/texture/texture.h */

/* value x texture, or just value. A scalar is the red channel; roughness is red (x) and green (y). */
typedef struct ag_input {
    ag_rgb value;
    const ag_texture *texture;
} ag_input;

/* The parameters of a kind that has no fields of its own, in an order that the kind defines. {0} is empty. */
typedef struct ag_input_list {
    const ag_input *items;
    uint32_t count;
} ag_input_list;

#endif
