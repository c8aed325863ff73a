/* Turning points of the unit square into points of other shapes. Directions are around +z. */
#ifndef AG_BASE_SIMD_WARP_H
#define AG_BASE_SIMD_WARP_H

#include "base/simd/lane_math.h"

/* Uniform on the unit disc, keeping strata compact: Shirley and Chiu 1997, "A Low Distortion Map Between
 * Disk and Square". */
static inline vvec2 ag_warp_to_disc(vvec2 u) {
    const vfloat a = 2.0f * u.x - 1.0f, b = 2.0f * u.y - 1.0f;
    const vmask steep = vabs(b) > vabs(a);
    const vfloat radius = vselect(steep, b, a);
    const vvec2 turn = vcos_sin_turns(vkeep(radius != 0.0f, 0.125f * vselect(steep, a, b) / radius));
    return (vvec2){radius * vselect(steep, turn.y, turn.x), radius * vselect(steep, turn.x, turn.y)};
}

/* The density is z / pi. */
static inline vvec3 ag_warp_to_cosine_hemisphere(vvec2 u) {
    const vvec2 disc = ag_warp_to_disc(u);
    return (vvec3){disc.x, disc.y, vsafe_sqrt(1.0f - disc.x * disc.x - disc.y * disc.y)};
}

/* Uniform over the directions with 1 - z <= height, whose solid angle is 2 pi height. Taking the height
 * instead of a cosine keeps narrow cones exact; 2 gives the whole sphere. */
static inline vvec3 ag_warp_to_cone(vvec2 u, vfloat height) {
    const vfloat drop = u.x * height, sine = vsafe_sqrt(drop * (2.0f - drop));
    const vvec2 turn = vcos_sin_turns(u.y);
    return (vvec3){sine * turn.x, sine * turn.y, 1.0f - drop};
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
