#include "lights/point.h"

#include "base/gather.h"
#include "base/warp.h"
#include "lights/direction_map.h"

/* Of a phantom's rays. They cross its inside, and light only what lies there. */
#define INWARD_SHARE 0.0625f

typedef struct lamp {
    vvec3 position, axis;
    vrgb intensity;
    vfloat radius, inverse_limit, edge, slope, cone_height, stray_share;
    vuint profile, index;
} lamp;

typedef struct view { /* Of a lamp from a receiver. */
    vvec3 to_centre;  /* Unit length. */
    vfloat distance, cone_height;
    vmask is_phantom, inside;
} view;

AG_INLINE lamp gather_lamp(const ag_lights *lights, vuint index, vmask active) {
    const vrow position = AG_GATHER_ROW(lights->points, position, index, active);
    const vrow intensity = AG_GATHER_ROW(lights->points, intensity, index, active);
    const vrow axis = AG_GATHER_ROW(lights->points, axis, index, active);
    const vrow spot = AG_GATHER_ROW(lights->points, edge, index, active);
    return (lamp){.position = position.xyz,
                  .axis = axis.xyz,
                  .intensity = intensity.xyz,
                  .radius = position.w,
                  .inverse_limit = intensity.w,
                  .edge = spot.xyz.x,
                  .slope = spot.xyz.y,
                  .cone_height = spot.xyz.z,
                  .stray_share = spot.w,
                  .profile = (vuint)axis.w,
                  .index = index};
}

AG_INLINE view look_at(const lamp *source, const ag_receiver *receiver) {
    const vvec3 offset = v3_sub(source->position, receiver->position);
    const vfloat distance = v3_length(offset), inverse = 1.0f / distance;
    const vmask inside = distance < source->radius;
    return (view){.to_centre = v3_select(distance > 0.0f, v3_scale(offset, inverse), v3_negate(source->axis)),
                  .distance = distance,
                  .cone_height =
                      vselect(inside, vfloat_of(2.0f), ag_cone_height(vsquare(source->radius * inverse))),
                  .is_phantom = source->radius > 0.0f,
                  .inside = inside};
}

static vrgb intensity_towards(const ag_lights *lights, const lamp *source, vvec3 heading, vmask active) {
    const vvec3 chord = v3_sub(heading, source->axis);
    vfloat off_axis = 0.5f * v3_dot(chord, chord);
    const vmask by_angle = active & (source->profile == AG_PROFILE_SPOT_ANGLE);
    if (vany(by_angle))
        off_axis = vselect(by_angle, 2.0f * vatan2(vsqrt(off_axis), vsafe_sqrt(2.0f - off_axis)), off_axis);
    const vfloat ramp = vclamp((source->edge - off_axis) * source->slope, 0.0f, 1.0f);
    const vfloat factor = vselect(source->profile == AG_PROFILE_SPOT_COSINE, ramp * ramp,
                                  vselect(by_angle, ramp, vfloat_of(1.0f)));
    vrgb intensity = v3_scale(source->intensity, factor);
    for (vmask left = active & (source->profile == AG_PROFILE_MAP); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike(source->index, &left, &index);
        const ag_photometry *profile = lights->points[index].photometry;
        const ag_map_place place = ag_direction_grid_locate(&profile->table->grid, &heading);
        intensity = v3_select(alike, v3_mul(intensity, ag_direction_map_value(profile->map, &place, alike)),
                              intensity);
    }
    return intensity;
}

static vfloat heading_pdf_w(const ag_lights *lights, const lamp *source, vvec3 heading, vmask active) {
    const vmask in_cone = ag_within_cone(heading, source->axis, source->cone_height * (1.0f + 0x1p-16f));
    vfloat aimed = vkeep(in_cone, 0.5f * AG_INV_PI / source->cone_height);
    for (vmask left = active & (source->profile == AG_PROFILE_MAP); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike(source->index, &left, &index);
        const ag_direction_table *table = lights->points[index].photometry->table;
        const ag_map_place place = ag_direction_grid_locate(&table->grid, &heading);
        const ag_table_density density = ag_direction_table_density(table, &place, alike);
        aimed = vselect(alike, ag_direction_table_pdf_w(table, vuint_of(AG_EMITTING_SIDE), &density, alike),
                        aimed);
    }
    return vlerp(aimed, vfloat_of(0.25f * AG_INV_PI), source->stray_share);
}

static vvec3 sample_heading(const ag_lights *lights, const lamp *source, vvec2 u, vmask active) {
    const vmask stray = u.x < source->stray_share;
    u.x =
        vselect(stray, u.x / source->stray_share, (u.x - source->stray_share) / (1.0f - source->stray_share));
    u.x = vat_most(u.x, AG_BELOW_ONE);
    const vframe frame = vframe_around(source->axis);
    vvec3 heading =
        vframe_to_world(&frame, ag_warp_to_cone(u, vselect(stray, vfloat_of(2.0f), source->cone_height)));
    for (vmask left = active & ~stray & (source->profile == AG_PROFILE_MAP); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike(source->index, &left, &index);
        const ag_direction_table *table = lights->points[index].photometry->table;
        heading =
            v3_select(alike, ag_direction_table_sample(table, vuint_of(AG_EMITTING_SIDE), u, alike), heading);
    }
    return heading;
}

static void link_to(const ag_lights *lights, const lamp *source, const view *seen, const vvec3 *direction,
                    vmask active, ag_light_link *out) {
    const vfloat fade = vat_least(1.0f - vsquare(vsquare(seen->distance * source->inverse_limit)), 0.0f);
    const vfloat per_area =
        1.0f / vselect(seen->is_phantom, AG_PI * vsquare(source->radius), vsquare(seen->distance));
    const vfloat side_share = vselect(seen->inside, vfloat_of(INWARD_SHARE),
                                      1.0f - vkeep(seen->is_phantom, vfloat_of(INWARD_SHARE)));
    const vvec3 heading = v3_negate(*direction);
    const vvec3 from_centre = v3_select(seen->is_phantom, v3_negate(seen->to_centre), heading);
    out->radiance = v3_scale(intensity_towards(lights, source, from_centre, active), fade * per_area);
    out->pdf_w = vselect(seen->is_phantom, 0.5f * AG_INV_PI / seen->cone_height, vfloat_of(1.0f));
    out->emission_pdf = heading_pdf_w(lights, source, heading, active) * side_share * per_area;
    out->hittable = seen->is_phantom;
}

/* A lamp may lie in a wall, and rounding then puts it on either side. So rays start and end a little way
 * from it, whichever way they are traced. */
AG_INLINE vvec3 clear_of_centre(const lamp *source, vvec3 heading) {
    return v3_add_scaled(source->position, heading, 0x1p-20f * v3_max(v3_abs(source->position)));
}

/* To the sphere, along a ray that comes closest to its centre after `along`. */
AG_INLINE vfloat distance_to_sphere(vfloat radius, vfloat along, vfloat miss_squared, vmask inside) {
    const vfloat half_chord = vsafe_sqrt(radius * radius - miss_squared);
    return along + vselect(inside, half_chord, -half_chord);
}

void ag_point_sample(const ag_lights *lights, vuint index, const ag_receiver *receiver, vvec2 u, vmask active,
                     ag_light_sample *out) {
    const lamp source = gather_lamp(lights, index, active);
    const view seen = look_at(&source, receiver);
    out->direction = seen.to_centre;
    out->distance = seen.distance;
    out->end = clear_of_centre(&source, v3_negate(seen.to_centre));
    if (vany(active & seen.is_phantom)) {
        const vframe frame = vframe_around(seen.to_centre);
        const vvec3 local = ag_warp_to_cone(u, seen.cone_height), direction = vframe_to_world(&frame, local);
        const vfloat miss_squared = vsquare(seen.distance) * (local.x * local.x + local.y * local.y);
        const vfloat distance =
            distance_to_sphere(source.radius, seen.distance * local.z, miss_squared, seen.inside);
        out->direction = v3_select(seen.is_phantom, direction, out->direction);
        out->distance = vselect(seen.is_phantom, distance, out->distance);
        out->end =
            v3_select(seen.is_phantom, v3_add_scaled(receiver->position, direction, distance), out->end);
    }
    out->valid = out->distance > 0.0f;
    link_to(lights, &source, &seen, &out->direction, active, &out->link);
}

vmask ag_point_meet(const ag_point *point, const ag_receiver *receiver, ag_segment *segment) {
    const vvec3 offset = v3_sub(v3_of(point->position), receiver->position);
    const vfloat radius = vfloat_of(point->radius), along = v3_dot(offset, segment->direction);
    const vvec3 miss = v3_add_scaled(offset, segment->direction, -along);
    const vfloat miss_squared = v3_dot(miss, miss);
    segment->distance = distance_to_sphere(radius, along, miss_squared, v3_length(offset) < radius);
    segment->normal =
        v3_scale(v3_sub(v3_scale(segment->direction, segment->distance), offset), 1.0f / radius);
    return (miss_squared <= radius * radius) & (segment->distance > 0.0f);
}

void ag_point_link(const ag_lights *lights, vuint index, const ag_receiver *receiver,
                   const ag_segment *segment, vmask active, ag_light_link *out) {
    const lamp source = gather_lamp(lights, index, active);
    const view seen = look_at(&source, receiver);
    link_to(lights, &source, &seen, &segment->direction, active, out);
    /* A ray that went inwards and came out again carries nothing: an outward ray stands for it. */
    const vmask inward = v3_dot(segment->normal, segment->direction) > 0.0f;
    out->radiance = v3_keep(~seen.is_phantom | (inward == seen.inside), out->radiance);
}

/* A phantom's ray starts where a line, uniform over the sphere's outline, leaves it or enters it. */
void ag_point_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction, vmask active,
                   ag_light_ray *out) {
    const lamp source = gather_lamp(lights, index, active);
    const vframe frame = vframe_around(sample_heading(lights, &source, u_direction, active));
    const vfloat side = u_position.x - INWARD_SHARE;
    u_position.x = vselect(side < 0.0f, u_position.x / INWARD_SHARE, side / (1.0f - INWARD_SHARE));
    vvec3 local = ag_warp_to_cosine_hemisphere(u_position);
    local.z = vmul_sign(local.z, side);
    out->valid = active;
    out->heading = frame.z;
    out->normal = vframe_to_world(&frame, local);
    out->origin = v3_add_scaled(clear_of_centre(&source, frame.z), out->normal, source.radius);
    out->uv = (vvec2){0};
}
