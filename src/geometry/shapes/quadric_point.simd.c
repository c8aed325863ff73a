/* Points on spheres and cones. */
#include "base/simd/gather.h"
#include "geometry/shapes/intersect.h"
#include "geometry/shapes/local_point.h"
#include "scene/sphere_uv.h"

typedef struct quadric_point {
    vvec3 position, magnitude, normal, tangent;
    vvec2 uv;
} quadric_point;

AG_INLINE void store(const quadric_point *point, vmask active, ag_local_point *out) {
    out->position = v3_select(active, point->position, out->position);
    out->magnitude = v3_select(active, point->magnitude, out->magnitude);
    out->normal = v3_select(active, point->normal, out->normal);
    out->shading_normal = v3_select(active, point->normal, out->shading_normal);
    out->tangent = v3_select(active, point->tangent, out->tangent);
    out->bitangent_sign = vselect(active, vfloat_of(1.0f), out->bitangent_sign);
    out->uv = v2_select(active, point->uv, out->uv);
    out->second_uv = v2_select(active, point->uv, out->second_uv);
    out->color = v3_select(active, v3_one(), out->color);
    out->alpha = vselect(active, vfloat_of(1.0f), out->alpha);
}

/* The tangent circles the z axis, as in Mufflon, although the texture's poles lie on y. */
void ag_point_on_sphere(const ag_geometry *geometry, const ag_hits *hits, vuint record, vmask active,
                        ag_local_point *out) {
    const vrow ball = AG_GATHER_ROW(geometry->shapes, ends[0], record, active);
    const vvec3 normal = ag_sphere_normal((vvec2){vkeep(active, hits->u), vkeep(active, hits->v)});
    const quadric_point point = {.position = v3_add_scaled(ball.xyz, normal, ball.w),
                                 .magnitude = v3_add(v3_abs(ball.xyz), v3_all(2.0f * ball.w)),
                                 .normal = normal,
                                 .tangent = {normal.y, -normal.x, vfloat_of(0.0f)},
                                 .uv = ag_sphere_uv(normal)};
    store(&point, active, out);
}

void ag_point_on_cone(const ag_geometry *geometry, const ag_hits *hits, vuint record, vmask active,
                      ag_local_point *out) {
    const vrow base = AG_GATHER_ROW(geometry->shapes, ends[0], record, active);
    const vrow apex = AG_GATHER_ROW(geometry->shapes, ends[1], record, active);
    const vvec3 span = v3_sub(apex.xyz, base.xyz);
    const vfloat length = v3_length(span), along = hits->v;
    const vframe frame = vframe_around(v3_scale(span, 1.0f / length));
    const vvec3 around = ag_cone_radial(vkeep(active, hits->u)), radial = vframe_to_world(&frame, around);
    const quadric_point point = {
        .position = v3_add_scaled(v3_add_scaled(base.xyz, span, along), radial, vlerp(base.w, apex.w, along)),
        .magnitude = v3_add(v3_abs(base.xyz), v3_all(4.0f * (length + base.w + apex.w))),
        .normal = v3_normalize(v3_add_scaled(radial, frame.z, (base.w - apex.w) / length)),
        .tangent = v3_cross(frame.z, radial),
        .uv = {0.5f + vatan2(around.y, around.x) * (0.5f * AG_INV_PI), along}};
    store(&point, active, out);
}
