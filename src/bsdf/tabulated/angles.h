/* Angles and rotations that the table lobe's files share. */
#ifndef AG_BSDF_TABULATED_ANGLES_H
#define AG_BSDF_TABULATED_ANGLES_H

#include "base/simd/lane_math.h"

AG_INLINE vfloat v3_radius(vvec3 v) { /* The distance from the z axis. */
    return vsqrt(v.x * v.x + v.y * v.y);
}

AG_INLINE vvec3 v3_upward(vvec3 v) {
    return (vvec3){v.x, v.y, vabs(v.z)};
}

/* From +z, in turns. An arc cosine would be too coarse near the pole for the steps of a sharp lobe. */
AG_INLINE vfloat ag_polar_turns(vvec3 v) {
    return vatan2(v3_radius(v), v.z) * (0.5f * AG_INV_PI);
}

AG_INLINE vfloat ag_wrap_turns(vfloat turns) { /* From [-1, 1] to [0, 1]. */
    return turns + vkeep(turns < 0.0f, vfloat_of(1.0f));
}

/* From +x towards +y, in [0, 1]. The poles give 0. */
AG_INLINE vfloat ag_azimuth_turns(vvec3 v) {
    return ag_wrap_turns(vatan2(v.y, v.x) * (0.5f * AG_INV_PI));
}

/* The cosine and sine of the azimuth. */
AG_INLINE vvec2 ag_heading(vvec3 v) {
    const vfloat radius = v3_radius(v);
    const vmask has_azimuth = radius > 1e-18f;
    return (vvec2){vselect(has_azimuth, v.x / radius, vfloat_of(1.0f)), vkeep(has_azimuth, v.y / radius)};
}

/* These rotate by the angle whose cosine and sine are `by`. */
AG_INLINE vvec3 ag_rotate_z(vvec3 v, vvec2 by) {
    return (vvec3){v.x * by.x - v.y * by.y, v.x * by.y + v.y * by.x, v.z};
}
AG_INLINE vvec3 ag_unrotate_z(vvec3 v, vvec2 by) {
    return ag_rotate_z(v, (vvec2){by.x, -by.y});
}
AG_INLINE vvec3 ag_rotate_y(vvec3 v, vvec2 by) {
    return (vvec3){v.x * by.x + v.z * by.y, v.y, v.z * by.x - v.x * by.y};
}

AG_INLINE vvec3 ag_direction_at_turns(vfloat polar, vfloat azimuth) {
    const vvec2 tilt = vcos_sin_turns(polar), heading = vcos_sin_turns(azimuth);
    return (vvec3){tilt.y * heading.x, tilt.y * heading.y, tilt.x};
}

#endif
