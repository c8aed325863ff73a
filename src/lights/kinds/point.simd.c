/* Point, spot and goniometric lights. With a radius, one is a sphere light: it has even radiance and blocks
 * nothing. A reference point inside it sees that radiance in every direction. */
#include "base/simd/gather.h"
#include "base/simd/warp.h"
#include "lights/light_class.h"
#include "lights/maps/direction_map.h"

#include <float.h>

/* Of the scene's diagonal. Rays cannot be aimed at a smaller sphere, so it counts as a point. */
#define SMALLEST_RADIUS 1e-7f

/* A profile depends on the direction from the centre, but a ray leaves a sphere from anywhere on it. So rays
 * that head outside the profile can still light a reference point close by. */
#define UNIFORM_SHARE 0.2f
/* Of a sphere light's rays. They cross its inside, and light only what lies there. */
#define INWARD_SHARE 0.0625f

typedef struct photometry { /* Shared by the goniometric lights that have the same map. */
    const ag_direction_map *map;
    const ag_spherical_distribution *distribution;
    const struct photometry *next;
} photometry;

typedef struct point_record { /* In rows of four. */
    ag_vec3 position;
    float radius;
    ag_rgb intensity;
    float inverse_limit;
    ag_vec3 axis;
    uint32_t profile;
    /* A spot's ramp is (edge - x) x slope, where x is the angle from the axis, or 1 - its cosine. */
    float edge, slope;
    float cone_height;   /* 1 - cos of the cone around the axis into which rays are aimed. */
    float uniform_share; /* Of the rays, which are spread over all directions instead. */
    const photometry *photometry;
} point_record;

static float cone_height(float angle) {
    const float sine = sinf(0.5f * angle);
    return 2.0f * sine * sine;
}

static void prepare_spot(const ag_light *light, point_record *point, ag_source_bound *bound) {
    const float outer = ag_clamp(light->outer_angle, 0.0f, AG_PI),
                inner = ag_clamp(light->inner_angle, 0.0f, outer);
    const bool by_angle = light->profile == AG_PROFILE_SPOT_ANGLE;
    point->edge = by_angle ? outer : cone_height(outer);
    point->slope = ag_min(1.0f / (point->edge - (by_angle ? inner : cone_height(inner))), FLT_MAX);
    /* The margins keep densities above 0 right up to a hard edge. */
    point->cone_height = cone_height(ag_min(1.001f * outer + 1e-6f, AG_PI));
    const float dark = 1.05f * outer + 0.01f, full = 0.5f * (inner + outer);
    if (dark < AG_PI) {
        const float slope = 1.0f / (cone_height(dark) - cone_height(full));
        bound->axis = ag_scale(light->direction, slope);
        bound->bias = -cosf(dark) * slope;
    }
    bound->flux *= 0.5f * cone_height(full);
}

static bool is_same_map(const ag_direction_map *a, const ag_direction_map *b) {
    bool same = a->texture == b->texture && a->faces == b->faces && a->bilinear == b->bilinear &&
                a->layout == b->layout && a->half_slide.x == b->half_slide.x &&
                a->half_slide.y == b->half_slide.y;
    for (int i = 0; i < 9; i++)
        same &= a->to_world.m[i / 3][i % 3] == b->to_world.m[i / 3][i % 3];
    return same;
}

/* A building may have thousands of lamps of one make. Returns NULL if memory runs out. */
static const photometry *photometry_of(ag_source_builder *builder, const ag_direction_map *map) {
    const photometry *newest = builder->caches[AG_SOURCE_POINT];
    for (const photometry *known = newest; known; known = known->next)
        if (is_same_map(known->map, map))
            return known;
    ag_arena *arena = &builder->lights->arena;
    const photometry added = {map, ag_direction_map_tabulate(map, ag_grey(1.0f), AG_FOR_EMISSION, arena),
                              newest};
    newest = added.distribution ? ag_arena_copy(arena, &added, 1, sizeof added) : NULL;
    builder->caches[AG_SOURCE_POINT] = newest;
    return newest;
}

/* False if memory runs out. */
static bool describe(ag_source_builder *builder, const ag_light *light, point_record *point,
                     ag_source_bound *bound) {
    const float radius =
        light->radius > SMALLEST_RADIUS * ag_box_diagonal(builder->lights->bounds) ? light->radius : 0.0f;
    const ag_vec3 extent = {radius, radius, radius};
    *point = (point_record){.position = light->position,
                            .radius = radius,
                            .intensity = light->color,
                            .inverse_limit = light->limit > 0.0f ? 1.0f / light->limit : 0.0f,
                            .axis = {0.0f, 0.0f, 1.0f},
                            .profile = AG_PROFILE_UNIFORM,
                            .cone_height = 2.0f};
    *bound = (ag_source_bound){.box = {ag_sub(light->position, extent), ag_add(light->position, extent)},
                               .anchor = light->position,
                               .bias = 1.0f,
                               .flux = 4.0f * AG_PI * ag_brightness(light->color),
                               .range = light->limit > 0.0f ? light->limit : INFINITY,
                               .is_intersectable = radius > 0.0f};
    if (light->profile == AG_PROFILE_UNIFORM || (light->profile == AG_PROFILE_MAP && !light->map.texture))
        return true;

    point->profile = light->profile;
    point->uniform_share = radius > 0.0f ? UNIFORM_SHARE : 0.0f;
    if (light->profile != AG_PROFILE_MAP) {
        point->axis = light->direction;
        prepare_spot(light, point, bound);
        return true;
    }
    point->photometry = photometry_of(builder, &light->map);
    if (!point->photometry)
        return false;
    bound->flux = point->photometry->distribution->integral * ag_brightness(light->color);
    return true;
}

static bool point_prepare(ag_source_builder *builder, const ag_light *light) {
    point_record point;
    ag_source_bound bound;
    return describe(builder, light, &point, &bound) &&
           ag_add_source(builder, AG_SOURCE_POINT, &point, sizeof point, &bound);
}

typedef struct point_light {
    vvec3 position, axis;
    vrgb intensity;
    vfloat radius, inverse_limit, edge, slope, cone_height, uniform_share;
    vuint profile, index;
} point_light;

typedef struct view { /* Of the light from a reference point. */
    vvec3 to_centre;  /* Unit length. */
    vfloat distance, cone_height;
    vmask is_sphere, inside;
} view;

AG_INLINE const point_record *records(const ag_lights *lights) {
    return lights->kinds[AG_SOURCE_POINT].records;
}

AG_INLINE point_light gather_light(const ag_lights *lights, vuint index, vmask active) {
    const vrow position = AG_GATHER_ROW(records(lights), position, index, active);
    const vrow intensity = AG_GATHER_ROW(records(lights), intensity, index, active);
    const vrow axis = AG_GATHER_ROW(records(lights), axis, index, active);
    const vrow spot = AG_GATHER_ROW(records(lights), edge, index, active);
    return (point_light){.position = position.xyz,
                         .axis = axis.xyz,
                         .intensity = intensity.xyz,
                         .radius = position.w,
                         .inverse_limit = intensity.w,
                         .edge = spot.xyz.x,
                         .slope = spot.xyz.y,
                         .cone_height = spot.xyz.z,
                         .uniform_share = spot.w,
                         .profile = (vuint)axis.w,
                         .index = index};
}

AG_INLINE view view_from(const point_light *light, const ag_light_sample_context *context) {
    const vvec3 offset = v3_sub(light->position, context->position);
    const vfloat distance = v3_length(offset), inverse = 1.0f / distance;
    const vmask inside = distance < light->radius;
    return (view){.to_centre = v3_select(distance > 0.0f, v3_scale(offset, inverse), v3_negate(light->axis)),
                  .distance = distance,
                  .cone_height =
                      vselect(inside, vfloat_of(2.0f), ag_cone_height(vsquare(light->radius * inverse))),
                  .is_sphere = light->radius > 0.0f,
                  .inside = inside};
}

static vrgb intensity_towards(const ag_lights *lights, const point_light *light, vvec3 heading,
                              vmask active) {
    const vvec3 chord = v3_sub(heading, light->axis);
    vfloat off_axis = 0.5f * v3_dot(chord, chord);
    const vmask by_angle = active & (light->profile == AG_PROFILE_SPOT_ANGLE);
    if (vany(by_angle))
        off_axis = vselect(by_angle, 2.0f * vatan2(vsqrt(off_axis), vsafe_sqrt(2.0f - off_axis)), off_axis);
    const vfloat ramp = vclamp((light->edge - off_axis) * light->slope, 0.0f, 1.0f);
    vfloat factor = vselect(by_angle, ramp, vfloat_of(1.0f));
    factor = vselect(light->profile == AG_PROFILE_SPOT_COSINE, ramp * ramp, factor);
    factor =
        vselect(light->profile == AG_PROFILE_SPOT_SMOOTHSTEP, ramp * ramp * (3.0f - 2.0f * ramp), factor);
    vrgb intensity = v3_scale(light->intensity, factor);
    for (vmask left = active & (light->profile == AG_PROFILE_MAP); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike(light->index, &left, &index);
        const photometry *profile = records(lights)[index].photometry;
        const ag_map_point at = ag_direction_grid_locate(&profile->distribution->grid, &heading);
        intensity =
            v3_select(alike, v3_mul(intensity, ag_direction_map_value(profile->map, &at, alike)), intensity);
    }
    return intensity;
}

static vfloat heading_pdf_w(const ag_lights *lights, const point_light *light, vvec3 heading, vmask active) {
    const vmask in_cone = ag_within_cone(heading, light->axis, light->cone_height * (1.0f + 0x1p-16f));
    vfloat aimed = vkeep(in_cone, 0.5f * AG_INV_PI / light->cone_height);
    for (vmask left = active & (light->profile == AG_PROFILE_MAP); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike(light->index, &left, &index);
        const ag_spherical_distribution *distribution = records(lights)[index].photometry->distribution;
        const ag_map_point at = ag_direction_grid_locate(&distribution->grid, &heading);
        const ag_region_density density = ag_spherical_distribution_density(distribution, &at, alike);
        aimed = vselect(
            alike,
            ag_spherical_distribution_pdf_w(distribution, vuint_of(AG_EMISSION_MARGINAL), &density, alike),
            aimed);
    }
    return vlerp(aimed, vfloat_of(0.25f * AG_INV_PI), light->uniform_share);
}

static vvec3 sample_heading(const ag_lights *lights, const point_light *light, vvec2 u, vmask active) {
    const vmask uniform = u.x < light->uniform_share;
    u.x = vselect(uniform, u.x / light->uniform_share,
                  (u.x - light->uniform_share) / (1.0f - light->uniform_share));
    u.x = vat_most(u.x, AG_BELOW_ONE);
    const vframe frame = vframe_around(light->axis);
    vvec3 heading =
        vframe_to_world(&frame, ag_warp_to_cone(u, vselect(uniform, vfloat_of(2.0f), light->cone_height)));
    for (vmask left = active & ~uniform & (light->profile == AG_PROFILE_MAP); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike(light->index, &left, &index);
        const ag_spherical_distribution *distribution = records(lights)[index].photometry->distribution;
        heading = v3_select(
            alike, ag_spherical_distribution_sample(distribution, vuint_of(AG_EMISSION_MARGINAL), u, alike),
            heading);
    }
    return heading;
}

static void evaluate(const ag_lights *lights, const point_light *light, const view *seen,
                     const vvec3 *direction, vmask active, ag_light_eval *out) {
    const vfloat fade = vat_least(1.0f - vsquare(vsquare(seen->distance * light->inverse_limit)), 0.0f);
    const vfloat per_area =
        1.0f / vselect(seen->is_sphere, AG_PI * vsquare(light->radius), vsquare(seen->distance));
    const vfloat side_share = vselect(seen->inside, vfloat_of(INWARD_SHARE),
                                      1.0f - vkeep(seen->is_sphere, vfloat_of(INWARD_SHARE)));
    const vvec3 heading = v3_negate(*direction);
    const vvec3 from_centre = v3_select(seen->is_sphere, v3_negate(seen->to_centre), heading);
    out->radiance = v3_scale(intensity_towards(lights, light, from_centre, active), fade * per_area);
    out->pdf_w = vselect(seen->is_sphere, 0.5f * AG_INV_PI / seen->cone_height, vfloat_of(1.0f));
    const vfloat per_solid_angle = heading_pdf_w(lights, light, heading, active);
    out->emission_pdf = per_solid_angle * side_share * per_area;
    out->heading_pdf_w = vkeep(~seen->is_sphere, per_solid_angle);
    out->hittable = seen->is_sphere;
}

/* A light may lie in a wall, and rounding then puts it on either side. So rays start and end a little way
 * from it, whichever way they are traced. */
AG_INLINE vvec3 clear_of_centre(const point_light *light, vvec3 heading) {
    return v3_add_scaled(light->position, heading, 0x1p-20f * v3_max(v3_abs(light->position)));
}

/* To the sphere, along a ray that comes closest to its centre after `along`. */
AG_INLINE vfloat distance_to_sphere(vfloat radius, vfloat along, vfloat miss_squared, vmask inside) {
    const vfloat half_chord = vsafe_sqrt(radius * radius - miss_squared);
    return along + vselect(inside, half_chord, -half_chord);
}

static void point_sample(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                         vvec2 u, vmask active, ag_light_sample *out) {
    const point_light light = gather_light(lights, index, active);
    const view seen = view_from(&light, context);
    out->direction = seen.to_centre;
    out->distance = seen.distance;
    out->end = clear_of_centre(&light, v3_negate(seen.to_centre));
    if (vany(active & seen.is_sphere)) {
        const vframe frame = vframe_around(seen.to_centre);
        const vvec3 local = ag_warp_to_cone(u, seen.cone_height), direction = vframe_to_world(&frame, local);
        const vfloat miss_squared = vsquare(seen.distance) * (local.x * local.x + local.y * local.y);
        const vfloat distance =
            distance_to_sphere(light.radius, seen.distance * local.z, miss_squared, seen.inside);
        out->direction = v3_select(seen.is_sphere, direction, out->direction);
        out->distance = vselect(seen.is_sphere, distance, out->distance);
        out->end = v3_select(seen.is_sphere, v3_add_scaled(context->position, direction, distance), out->end);
    }
    out->valid = out->distance > 0.0f;
    evaluate(lights, &light, &seen, &out->direction, active, &out->eval);
}

static vmask point_intersect(const ag_lights *lights, uint32_t index, const ag_light_sample_context *context,
                             ag_segment *segment) {
    const point_record *point = &records(lights)[index];
    const vvec3 offset = v3_sub(v3_of(point->position), context->position);
    const vfloat radius = vfloat_of(point->radius), along = v3_dot(offset, segment->direction);
    const vvec3 miss = v3_add_scaled(offset, segment->direction, -along);
    const vfloat miss_squared = v3_dot(miss, miss);
    segment->distance = distance_to_sphere(radius, along, miss_squared, v3_length(offset) < radius);
    segment->normal =
        v3_scale(v3_sub(v3_scale(segment->direction, segment->distance), offset), 1.0f / radius);
    return (miss_squared <= radius * radius) & (segment->distance > 0.0f);
}

static void point_eval(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                       const ag_segment *segment, vmask active, ag_light_eval *out) {
    const point_light light = gather_light(lights, index, active);
    const view seen = view_from(&light, context);
    evaluate(lights, &light, &seen, &segment->direction, active, out);
    /* A ray that went inwards and came out again carries nothing: an outward ray stands for it. */
    const vmask inward = v3_dot(segment->normal, segment->direction) > 0.0f;
    out->radiance = v3_keep(~seen.is_sphere | (inward == seen.inside), out->radiance);
}

/* A sphere light's ray starts where a line, uniform over the sphere's outline, leaves it or enters it. */
static void point_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction,
                       vmask active, ag_light_ray *out) {
    const point_light light = gather_light(lights, index, active);
    const vframe frame = vframe_around(sample_heading(lights, &light, u_direction, active));
    const vfloat side = u_position.x - INWARD_SHARE;
    u_position.x = vselect(side < 0.0f, u_position.x / INWARD_SHARE, side / (1.0f - INWARD_SHARE));
    vvec3 local = ag_warp_to_cosine_hemisphere(u_position);
    local.z = vmul_sign(local.z, side);
    out->valid = active;
    out->heading = frame.z;
    out->normal = vframe_to_world(&frame, local);
    out->origin = v3_add_scaled(clear_of_centre(&light, frame.z), out->normal, light.radius);
    out->uv = (vvec2){0};
}

/* A sphere light's origin depends on its heading, so only true points are steered. */
static void point_steer(const ag_lights *lights, vuint index, const vvec3 *heading, vmask active,
                        ag_light_ray *ray) {
    const point_light light = gather_light(lights, index, active);
    active &= light.radius == 0.0f;
    ray->heading = v3_select(active, *heading, ray->heading);
    ray->origin = v3_select(active, clear_of_centre(&light, *heading), ray->origin);
}

const ag_light_class ag_point_light_class = {.prepare = point_prepare,
                                             .sample = point_sample,
                                             .eval = point_eval,
                                             .emit = point_emit,
                                             .steer = point_steer,
                                             .intersect = point_intersect};
