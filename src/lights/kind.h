/* What each kind of source does in lanes. `index` counts within the kind. A kind leaves the choice of source
 * out of its densities, does not fill `light`, `unshadowed` or `source`, and may leave anything in inactive
 * lanes: lights.simd.c finishes the result. */
#ifndef AG_LIGHTS_KIND_H
#define AG_LIGHTS_KIND_H

#include "lights/lights.h"
#include "lights/sources.h"

typedef struct ag_segment { /* From a receiver to a point on a source. */
    vvec3 direction;
    vfloat distance;
    vvec3 normal; /* This and uv are at the source. */
    vvec2 uv;
} ag_segment;

typedef void ag_source_sample(const ag_lights *lights, vuint index, const ag_receiver *receiver, vvec2 u,
                              vmask active, ag_light_sample *out);
typedef void ag_source_link(const ag_lights *lights, vuint index, const ag_receiver *receiver,
                            const ag_segment *segment, vmask active, ag_light_link *out);
typedef void ag_source_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction,
                            vmask active, ag_light_ray *out);

/* Removes from *left the lanes that share the key of its first lane, and returns them. For work that can
 * serve only one texture or table at a time. */
AG_INLINE vmask ag_take_alike(vuint keys, vmask *left, uint32_t *key) {
    *key = keys[vfirst(*left)];
    const vmask alike = *left & (keys == *key);
    *left &= ~alike;
    return alike;
}

/* 1 - cos for a cone with this squared sine, without the cancellation. */
AG_INLINE vfloat ag_cone_height(vfloat sine_squared) {
    return sine_squared / (1.0f + vsafe_sqrt(1.0f - sine_squared));
}

/* Whether the unit vectors are within the cone of this height around each other. The chord keeps its
 * precision at angles where the cosine rounds to 1. */
AG_INLINE vmask ag_within_cone(vvec3 a, vvec3 b, vfloat height) {
    const vvec3 chord = v3_sub(a, b);
    return v3_dot(chord, chord) <= 2.0f * height;
}

#endif
