/* Texture coordinates of exact spheres, shared by the rays that hit one and the samples drawn on one. */
#ifndef AG_SCENE_SPHERE_UV_H
#define AG_SCENE_SPHERE_UV_H

#include "base/simd/lane_math.h"

/* `point` is on the unit sphere, in object space. */
static inline vvec2 ag_sphere_uv(vvec3 point) {
    return (vvec2){0.5f + vatan2(point.z, point.x) * (0.5f * AG_INV_PI), vacos(-point.y) * AG_INV_PI};
}

#endif
