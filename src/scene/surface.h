/* Points where rays meet surfaces: what src/geometry tells the materials and the lights. In world space. */
#ifndef AG_SCENE_SURFACE_H
#define AG_SCENE_SURFACE_H

#include "base/simd/lane_vec.h"
#include "scene/emitter.h"

typedef struct ag_surface {
    vvec3 position;
    vfloat error;          /* A ray that starts this far along the normal clears the surface. */
    vvec3 normal;          /* The true one: unit length, out of the front. */
    vvec3 shading_normal;  /* Unit length, on the same side as `normal`. */
    vvec3 tangent;         /* Along u. Of any length, 0 too, and not yet perpendicular to either normal. */
    vfloat bitangent_sign; /* The bitangent is this times shading_normal x tangent. */
    vvec2 uv, second_uv;
    vrgb color;      /* Of the vertices; white if the mesh has none. */
    vfloat coverage; /* The chance that a ray had of meeting it, by its alpha. */
    vuint material, instance;
    vuint emitter; /* An index into the geometry's emitters, or AG_NO_EMITTER. */
} ag_surface;

/* The `placing_bound` of a point that a ray placed, over the size of the ray's origin plus its length. */
#define AG_PLACING_BY_RAY 16.0f

/* How far from a flat surface rounding can put a point, or Embree's test of a ray against that surface.
 * `magnitude` bounds the size of each coordinate over the whole primitive, and `placing_bound` that of all
 * the coordinates that placed the point within the surface. */
AG_INLINE vfloat ag_surface_error(vvec3 magnitude, vvec3 normal, vfloat placing_bound, vfloat sliver) {
    const vfloat bounded_sliver = vmin(sliver, 0x1p-10f * v3_max(magnitude)); /* Past that it has no area. */
    return 0x1p-22f * v3_dot(magnitude, v3_abs(normal)) + 0x1p-23f * placing_bound + bounded_sliver;
}

/* The `sliver` of a triangle with these edges, times the length of their cross product. Embree's
 * normal is that product, whose terms cancel in a sliver and leave their rounding, which tilts the plane. */
AG_INLINE vfloat ag_sliver_error(vvec3 edge, vvec3 other_edge) {
    const vvec3 a = v3_abs(edge), b = v3_abs(other_edge);
    const vvec3 terms = {a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x};
    return 0x1p-25f * v3_dot(v3_add(a, b), terms);
}

/* Where a ray that leaves a surface in `direction` starts. */
AG_INLINE vvec3 ag_leave_surface(vvec3 position, vvec3 normal, vfloat error, vvec3 direction) {
    return v3_add_scaled(position, normal, vmul_sign(error, v3_dot(normal, direction)));
}

#endif
