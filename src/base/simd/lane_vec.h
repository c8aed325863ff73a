/* Vectors, colours and frames in lanes. */
#ifndef AG_BASE_SIMD_LANE_VEC_H
#define AG_BASE_SIMD_LANE_VEC_H

#include "base/simd/lanes.h"
#include "base/vec.h"

typedef struct vvec2 {
    vfloat x, y;
} vvec2;

typedef struct vvec3 {
    vfloat x, y, z;
} vvec3;

typedef vvec3 vrgb; /* x, y and z are red, green and blue, so that the v3_ functions serve both. */

AG_INLINE vvec3 v3_of(ag_vec3 a) {
    return (vvec3){vfloat_of(a.x), vfloat_of(a.y), vfloat_of(a.z)};
}
AG_INLINE vrgb vrgb_of(ag_rgb a) {
    return (vrgb){vfloat_of(a.r), vfloat_of(a.g), vfloat_of(a.b)};
}
AG_INLINE vvec3 v3_all(vfloat a) {
    return (vvec3){a, a, a};
}
AG_INLINE vvec3 v3_zero(void) {
    return v3_all(vfloat_of(0.0f));
}
AG_INLINE vvec3 v3_one(void) {
    return v3_all(vfloat_of(1.0f));
}

AG_INLINE ag_vec3 v3_lane(const vvec3 *a, int lane) {
    return (ag_vec3){a->x[lane], a->y[lane], a->z[lane]};
}
AG_INLINE ag_rgb vrgb_lane(const vrgb *a, int lane) {
    return (ag_rgb){a->x[lane], a->y[lane], a->z[lane]};
}

AG_INLINE void v3_set_lane(vvec3 *a, int lane, ag_vec3 value) {
    a->x[lane] = value.x;
    a->y[lane] = value.y;
    a->z[lane] = value.z;
}

AG_INLINE vvec3 v3_add(vvec3 a, vvec3 b) {
    return (vvec3){a.x + b.x, a.y + b.y, a.z + b.z};
}
AG_INLINE vvec3 v3_sub(vvec3 a, vvec3 b) {
    return (vvec3){a.x - b.x, a.y - b.y, a.z - b.z};
}
AG_INLINE vvec3 v3_mul(vvec3 a, vvec3 b) {
    return (vvec3){a.x * b.x, a.y * b.y, a.z * b.z};
}
AG_INLINE vvec3 v3_scale(vvec3 a, vfloat s) {
    return (vvec3){a.x * s, a.y * s, a.z * s};
}
AG_INLINE vvec3 v3_negate(vvec3 a) {
    return (vvec3){-a.x, -a.y, -a.z};
}
AG_INLINE vvec3 v3_abs(vvec3 a) {
    return (vvec3){vabs(a.x), vabs(a.y), vabs(a.z)};
}
/* a + b s */
AG_INLINE vvec3 v3_add_scaled(vvec3 a, vvec3 b, vfloat s) {
    return v3_add(a, v3_scale(b, s));
}
AG_INLINE vvec3 v3_lerp(vvec3 a, vvec3 b, vfloat t) {
    return v3_add_scaled(a, v3_sub(b, a), t);
}
AG_INLINE vfloat v3_dot(vvec3 a, vvec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
AG_INLINE vfloat v3_length(vvec3 a) {
    return vsqrt(v3_dot(a, a));
}
/* Not finite for a zero vector. */
AG_INLINE vvec3 v3_normalize(vvec3 a) {
    return v3_scale(a, 1.0f / v3_length(a));
}
AG_INLINE vfloat v3_max(vvec3 a) {
    return vmax(a.x, vmax(a.y, a.z));
}
AG_INLINE vfloat v3_mean(vvec3 a) {
    return (a.x + a.y + a.z) * (1.0f / 3.0f);
}

AG_INLINE vvec3 v3_cross(vvec3 a, vvec3 b) {
    return (vvec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

AG_INLINE vvec3 v3_mul_sign(vvec3 a, vfloat sign) {
    return (vvec3){vmul_sign(a.x, sign), vmul_sign(a.y, sign), vmul_sign(a.z, sign)};
}

AG_INLINE vvec2 v2_select(vmask mask, vvec2 yes, vvec2 no) {
    return (vvec2){vselect(mask, yes.x, no.x), vselect(mask, yes.y, no.y)};
}

AG_INLINE vvec3 v3_select(vmask mask, vvec3 yes, vvec3 no) {
    return (vvec3){vselect(mask, yes.x, no.x), vselect(mask, yes.y, no.y), vselect(mask, yes.z, no.z)};
}

AG_INLINE vvec3 v3_keep(vmask mask, vvec3 a) {
    return (vvec3){vkeep(mask, a.x), vkeep(mask, a.y), vkeep(mask, a.z)};
}

typedef struct vframe { /* Orthonormal axes. */
    vvec3 x, y, z;
} vframe;

/* Duff et al. 2017, "Building an Orthonormal Basis, Revisited". */
AG_INLINE vframe vframe_around(vvec3 z) {
    const vfloat sign = vmul_sign(vfloat_of(1.0f), z.z);
    const vfloat a = -1.0f / (sign + z.z), b = z.x * z.y * a;
    return (vframe){{1.0f + sign * z.x * z.x * a, sign * b, -sign * z.x}, {b, sign + z.y * z.y * a, -z.y}, z};
}

AG_INLINE vvec3 vframe_to_local(const vframe *frame, vvec3 a) {
    return (vvec3){v3_dot(a, frame->x), v3_dot(a, frame->y), v3_dot(a, frame->z)};
}

AG_INLINE vvec3 vframe_to_world(const vframe *frame, vvec3 a) {
    return v3_add_scaled(v3_add_scaled(v3_scale(frame->x, a.x), frame->y, a.y), frame->z, a.z);
}

#endif
