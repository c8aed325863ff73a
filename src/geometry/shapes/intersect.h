/* Where rays intersect spheres, cones and bilinear patches. */
#ifndef AG_GEOMETRY_SHAPES_INTERSECT_H
#define AG_GEOMETRY_SHAPES_INTERSECT_H

#include "base/simd/lane_vec.h"
#include "geometry/tables.h"

/* A point is kept as two coordinates on its shape, not as a distance along the ray, so that its error does
 * not grow with the length of the ray. */
typedef struct ag_intersection {
    vmask found;
    vfloat distance; /* In lengths of the direction; may be negative. */
    vvec2 at;
} ag_intersection;

/* Each of these shapes is hit at most twice, here in either order. The direction may have any length. */
void ag_shape_intersect(const ag_geometry *geometry, const ag_shape *shape, const vvec3 *origin,
                        const vvec3 *direction, vmask active, ag_intersection out[2]);

/* A sphere's coordinates are those of its normal on the unfolded octahedron: Meyer et al. 2010, "On
 * Floating-Point Normal Vectors". */
AG_INLINE vvec2 ag_fold_octahedron(vvec2 at, vmask lower_half) {
    const vvec2 folded = {vmul_sign(1.0f - vabs(at.y), at.x), vmul_sign(1.0f - vabs(at.x), at.y)};
    return v2_select(lower_half, folded, at);
}

AG_INLINE vvec2 ag_sphere_coordinates(vvec3 normal) {
    const vfloat scale = 1.0f / (vabs(normal.x) + vabs(normal.y) + vabs(normal.z));
    return ag_fold_octahedron((vvec2){normal.x * scale, normal.y * scale}, normal.z < 0.0f);
}

AG_INLINE vvec3 ag_sphere_normal(vvec2 at) {
    const vfloat z = 1.0f - vabs(at.x) - vabs(at.y);
    const vvec2 xy = ag_fold_octahedron(at, z < 0.0f);
    return v3_normalize((vvec3){xy.x, xy.y, z});
}

/* A cone's are the same idea on a square, in [-2, 2], and the fraction of the way along its axis. */
AG_INLINE vfloat ag_cone_coordinate(vvec2 radial) {
    const vfloat size = vabs(radial.x) + vabs(radial.y);
    return vmul_sign(1.0f - vkeep(size > 0.0f, radial.x / size), radial.y);
}

AG_INLINE vvec3 ag_cone_radial(vfloat coordinate) {
    const vfloat x = 1.0f - vabs(coordinate);
    return v3_normalize((vvec3){x, vmul_sign(1.0f - vabs(x), coordinate), vfloat_of(0.0f)});
}

#endif
