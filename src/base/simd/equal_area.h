/* The octahedral map between the square [-1, 1]^2 and the unit sphere that keeps areas: Clarberg 2008, "Fast
 * Equal-Area Mapping of the (Hemi)Sphere using SIMD". The centre is +z, the corners are -z, and the middles
 * of the edges lie along x and y. A unit of area is pi steradians. */
#ifndef AG_BASE_SIMD_EQUAL_AREA_H
#define AG_BASE_SIMD_EQUAL_AREA_H

#include "base/simd/lane_math.h"

static inline vvec3 ag_equal_area_to_sphere(vvec2 point) {
    const vfloat u = vabs(point.x), v = vabs(point.y);
    const vfloat ring = vmin(u + v, 2.0f - (u + v)); /* 0 at either pole, and 1 at the equator. */
    const vvec2 turn = vcos_sin_turns(0.125f * (1.0f + vkeep(ring > 0.0f, (v - u) / ring)));
    const vfloat sine = ring * vsqrt(2.0f - ring * ring);
    return (vvec3){vcopy_sign(sine * turn.x, point.x), vcopy_sign(sine * turn.y, point.y),
                   vcopy_sign(1.0f - ring * ring, 1.0f - (u + v))};
}

static inline vvec2 ag_equal_area_to_square(vvec3 direction) {
    const vvec3 size = v3_abs(direction);
    /* sqrt(1 - |z|), without the cancellation at the poles. */
    const vfloat ring = vsqrt((size.x * size.x + size.y * size.y) / (1.0f + size.z));
    const vfloat v = vkeep(ring > 0.0f, ring * vatan2(size.y, size.x) * (2.0f * AG_INV_PI)), u = ring - v;
    const vmask behind = direction.z < 0.0f;
    return (vvec2){vcopy_sign(vselect(behind, 1.0f - v, u), direction.x),
                   vcopy_sign(vselect(behind, 1.0f - u, v), direction.y)};
}

#endif
