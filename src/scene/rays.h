/* A ray in each lane. */
#ifndef AG_SCENE_RAYS_H
#define AG_SCENE_RAYS_H

#include "base/simd/lane_vec.h"

typedef struct ag_rays {
    vvec3 origin;
    vvec3 direction; /* Unit length. */
    vfloat near, far;
} ag_rays;

AG_INLINE ag_rays ag_rays_from(vvec3 origin, vvec3 direction) {
    return (ag_rays){origin, direction, vfloat_of(0.0f), vfloat_of(INFINITY)};
}

/* How far rounding can take a ray to the side of the point that it is aimed at. */
AG_INLINE vfloat ag_ray_drift(vfloat distance) {
    return 0x1p-22f * distance;
}

/* Both ends must be clear of their surfaces already, the far one by the drift too.
 * The ray stops short by the rounding error of a
 * distance, which grows with its length and not with the size of the coordinates. */
AG_INLINE ag_rays ag_rays_between(vvec3 start, vvec3 end) {
    const vvec3 span = v3_sub(end, start);
    const vfloat length = v3_length(span);
    return (ag_rays){start, v3_scale(span, 1.0f / length), vfloat_of(0.0f), length * (1.0f - 0x1p-19f)};
}

#endif
