/* The radiance that leaves an emitting material. */
#ifndef AG_LIGHTS_GLOW_H
#define AG_LIGHTS_GLOW_H

#include "base/gather.h"
#include "scene/description.h"

#define AG_UNTEXTURED UINT32_MAX

typedef struct ag_glow { /* One row. */
    ag_rgb constant;     /* The sum of the emissions that have no texture. */
    uint32_t textured;   /* The material's index if it has others, or AG_UNTEXTURED. */
} ag_glow;

ag_glow ag_glow_of(const ag_description *description, uint32_t material);

/* An estimate of the mean brightness over these texture coordinates. It is 0 only if the material is black
 * everywhere. */
float ag_glow_brightness(const ag_material *material, const ag_vec2 *uvs, uint32_t uv_count);

/* `glow` is a gathered ag_glow. */
AG_INLINE vmask ag_glow_is_textured(const vrow *glow) {
    return (vuint)glow->w != AG_UNTEXTURED;
}

vrgb ag_glow_radiance(const ag_description *description, const vrow *glow, vvec2 uv, vmask active);

#endif
