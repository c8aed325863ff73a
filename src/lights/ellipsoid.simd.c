/* A receiver samples, in the space where the shape is the unit sphere, the cone that the sphere fills. For a
 * round one that is uniform in solid angle. */
#include "lights/ellipsoid.h"

#include "base/warp.h"
#include "scene/sphere_uv.h"

typedef struct shape {
    vframe to_world, to_object; /* Each holds the rows of a matrix. */
    vvec3 centre;
    vfloat volume_ratio, error;
    vrow glow;
} shape;

typedef struct view { /* Of the unit sphere from a receiver, in object space. */
    vvec3 to_centre;
    vfloat distance, cone_height;
    vmask outside;
} view;

AG_INLINE shape gather_shape(const ag_lights *lights, vuint index, vmask active) {
    const ag_ellipsoid *all = lights->ellipsoids;
    const vrow x = AG_GATHER_ROW(all, to_world.m[0], index, active);
    const vrow y = AG_GATHER_ROW(all, to_world.m[1], index, active);
    const vrow z = AG_GATHER_ROW(all, to_world.m[2], index, active);
    const vrow inverse_x = AG_GATHER_ROW(all, inverse_x, index, active);
    const vrow inverse_y = AG_GATHER_ROW(all, inverse_y, index, active);
    const vrow inverse_z = AG_GATHER_ROW(all, inverse_z, index, active);
    return (shape){.to_world = {x.xyz, y.xyz, z.xyz},
                   .to_object = {inverse_x.xyz, inverse_y.xyz, inverse_z.xyz},
                   .centre = {x.w, y.w, z.w},
                   .volume_ratio = inverse_x.w,
                   .error = inverse_y.w,
                   .glow = AG_GATHER_ROW(all, glow, index, active)};
}

AG_INLINE vvec3 times(const vframe *rows, vvec3 a) {
    return vframe_to_local(rows, a);
}

AG_INLINE vvec3 transposed_times(const vframe *rows, vvec3 a) {
    return vframe_to_world(rows, a);
}

AG_INLINE view look_at(const shape *ball, const ag_receiver *receiver) {
    const vvec3 to_centre = times(&ball->to_object, v3_sub(ball->centre, receiver->position));
    const vfloat distance_squared = v3_dot(to_centre, to_centre);
    return (view){to_centre, vsqrt(distance_squared), ag_cone_height(1.0f / distance_squared),
                  distance_squared > 1.0f};
}

/* The point of the unit sphere that the receiver sees at this place in the cone. */
AG_INLINE vvec3 visible_point(const view *seen, vvec2 u) {
    const vvec3 ray = ag_warp_to_cone(u, seen->cone_height);
    const vfloat miss = seen->distance * (ray.x * ray.x + ray.y * ray.y);
    const vfloat half_chord = vsafe_sqrt(1.0f - seen->distance * miss);
    const vfloat length = seen->distance * ray.z - half_chord;
    const vframe frame = vframe_around(v3_scale(seen->to_centre, 1.0f / seen->distance));
    return vframe_to_world(&frame, (vvec3){ray.x * length, ray.y * length, -(miss + half_chord * ray.z)});
}

AG_INLINE vvec3 normal_at(const shape *ball, vvec3 point) {
    return v3_normalize(transposed_times(&ball->to_object, point));
}

AG_INLINE vvec3 clear_of_surface(const shape *ball, vvec3 point, vvec3 normal) {
    return v3_add(ball->centre, v3_add_scaled(times(&ball->to_world, point), normal, ball->error));
}

AG_INLINE vvec2 uv_at(const shape *ball, vvec3 point, vmask active) {
    const vmask textured = active & ag_glow_is_textured(&ball->glow);
    return vany(textured) ? v2_select(textured, ag_sphere_uv(point), (vvec2){0}) : (vvec2){0};
}

AG_INLINE void link_to(const ag_lights *lights, const shape *ball, const view *seen,
                       const ag_segment *segment, vmask active, ag_light_link *out) {
    /* A linear map M scales solid angles around w by |det M| / |M w|^3, and areas with the normal n, once
     * mapped, by |det M| / |M^T n|. */
    const vfloat stretch = v3_length(times(&ball->to_object, segment->direction));
    const vfloat solid_angle =
        2.0f * AG_PI * seen->cone_height * (ball->volume_ratio * stretch * stretch * stretch);
    const vfloat inverse_area_ratio =
        v3_length(transposed_times(&ball->to_world, segment->normal)) / ball->volume_ratio;
    out->radiance = ag_glow_radiance(lights->description, &ball->glow, segment->uv, active);
    out->pdf_w = vkeep(seen->outside, 1.0f / solid_angle);
    out->emission_pdf = inverse_area_ratio * (0.25f * AG_INV_PI * AG_INV_PI);
    out->hittable = active;
}

void ag_ellipsoid_sample(const ag_lights *lights, vuint index, const ag_receiver *receiver, vvec2 u,
                         vmask active, ag_light_sample *out) {
    const shape ball = gather_shape(lights, index, active);
    const view seen = look_at(&ball, receiver);
    const vvec3 point = visible_point(&seen, u);
    const vvec3 offset = v3_add(v3_sub(ball.centre, receiver->position), times(&ball.to_world, point));
    const vfloat distance = v3_length(offset);
    const ag_segment segment = {v3_scale(offset, 1.0f / distance), distance, normal_at(&ball, point),
                                uv_at(&ball, point, active)};
    out->valid = seen.outside & (distance > 0.0f);
    out->direction = segment.direction;
    out->distance = distance;
    out->end = clear_of_surface(&ball, point, segment.normal);
    link_to(lights, &ball, &seen, &segment, active, &out->link);
}

void ag_ellipsoid_link(const ag_lights *lights, vuint index, const ag_receiver *receiver,
                       const ag_segment *segment, vmask active, ag_light_link *out) {
    const shape ball = gather_shape(lights, index, active);
    const view seen = look_at(&ball, receiver);
    link_to(lights, &ball, &seen, segment, active, out);
}

void ag_ellipsoid_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction,
                       vmask active, ag_light_ray *out) {
    const shape ball = gather_shape(lights, index, active);
    const vvec3 point = ag_warp_to_cone(u_position, vfloat_of(2.0f));
    const vvec3 local = ag_warp_to_cosine_hemisphere(u_direction);
    const vframe frame = vframe_around(normal_at(&ball, point));
    out->valid = local.z > 0.0f;
    out->origin = clear_of_surface(&ball, point, frame.z);
    out->heading = vframe_to_world(&frame, local);
    out->normal = frame.z;
    out->uv = uv_at(&ball, point, active);
}
