/* The radiance that leaves an emitting material. */
#ifndef AG_LIGHTS_KINDS_EMISSION_H
#define AG_LIGHTS_KINDS_EMISSION_H

#include "base/simd/gather.h"
#include "lights/light_set.h"
#include "scene/surface.h"

#define AG_UNTEXTURED UINT32_MAX

typedef struct ag_emission { /* One row. */
    ag_rgb constant;         /* The sum of the emissions that have no texture. */
    uint32_t textured;       /* The material's index if it has others or needs details; else AG_UNTEXTURED. */
} ag_emission;

ag_emission ag_emission_of(const ag_description *description, uint32_t material);

/* An estimate of the mean brightness over these texture coordinates. It is 0 only if the material is black
 * everywhere. */
float ag_emission_brightness(const ag_material *material, const ag_vec2 *uvs, uint32_t uv_count);

/* `emission` is a gathered ag_emission. */
AG_INLINE vmask ag_emission_is_textured(const vrow *emission) {
    return (vuint)emission->w != AG_UNTEXTURED;
}

/* Both leave alpha out. The first takes `uv` for the second texture coordinates too. */
vrgb ag_emission_radiance(const ag_description *description, const vrow *emission, vvec2 uv, vmask active);
vrgb ag_emission_at(const ag_description *description, const vrow *emission, const ag_surface *point,
                    vmask active);

/* What leaves the point (s, t) of an emitter whose material needs details, times its coverage. */
vrgb ag_detailed_radiance(const ag_lights *lights, vuint emitter, const vrow *emission, vvec2 st,
                          vmask active);

#endif
