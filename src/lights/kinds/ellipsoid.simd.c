/* Emitting spheres, stretched or not. Samples fill the cone that the shape fills in the space where it is the
 * unit sphere. For a round one that is uniform in solid angle. */
#include "base/simd/warp.h"
#include "lights/kinds/emission.h"
#include "lights/light_class.h"
#include "scene/sphere_uv.h"

#include <float.h>

enum { PROBES_PER_SIDE = 4 };

typedef struct ellipsoid_record { /* In rows of four. */
    ag_transform to_world;        /* From the unit sphere. */
    ag_vec3 inverse_x;            /* The rows of the inverse of its linear part. */
    float volume_ratio;           /* The size of to_world's determinant. */
    ag_vec3 inverse_y;
    float error; /* As in ag_surface. */
    ag_vec3 inverse_z;
    float padding;
    ag_emission emission;
} ellipsoid_record;

static float mean_brightness(const ag_material *material) {
    ag_vec2 probes[PROBES_PER_SIDE * PROBES_PER_SIDE];
    for (int row = 0; row < PROBES_PER_SIDE; row++) {
        const float v = acosf(1.0f - 2.0f * ((float)row + 0.5f) / PROBES_PER_SIDE) * AG_INV_PI;
        for (int column = 0; column < PROBES_PER_SIDE; column++)
            probes[row * PROBES_PER_SIDE + column] = (ag_vec2){((float)column + 0.5f) / PROBES_PER_SIDE, v};
    }
    return ag_emission_brightness(material, probes, AG_COUNT_OF(probes));
}

static ag_vec3 row_of(const ag_transform *t, int row) {
    return (ag_vec3){t->m[row][0], t->m[row][1], t->m[row][2]};
}

static ag_vec3 row_lengths(const ag_transform *t) {
    return (ag_vec3){ag_length(row_of(t, 0)), ag_length(row_of(t, 1)), ag_length(row_of(t, 2))};
}

static bool add_ellipsoid(ag_source_builder *builder, uint32_t index) {
    const ag_lights *lights = builder->lights;
    const ag_emitter *emitter = &builder->emitters[index];
    const ag_transform *to_world = &emitter->to_world;
    ag_transform inverse;
    if (!ag_transform_invert(to_world, &inverse))
        return true;
    const float volume_ratio = (float)fabs(ag_transform_determinant(to_world));
    /* From the root mean square of the stretch in area: exact for a sphere, and 16 % high at worst. */
    const float area = 4.0f * AG_PI * volume_ratio * ag_length(row_lengths(&inverse)) / sqrtf(3.0f);
    const float flux = AG_PI * area * mean_brightness(&lights->description->materials[emitter->material]);
    if (!(volume_ratio >= FLT_MIN && flux > 0.0f && flux < INFINITY))
        return true;

    const ag_vec3 centre = ag_transform_point(to_world, (ag_vec3){0}), extent = row_lengths(to_world);
    const ellipsoid_record ellipsoid = {.to_world = *to_world,
                                        .inverse_x = row_of(&inverse, 0),
                                        .volume_ratio = volume_ratio,
                                        .inverse_y = row_of(&inverse, 1),
                                        .error = 0x1p-22f * ag_length(centre) + 0x1p-19f * ag_length(extent),
                                        .inverse_z = row_of(&inverse, 2),
                                        .emission = lights->emissions[emitter->material]};
    const ag_source_bound bound = {.box = {ag_sub(centre, extent), ag_add(centre, extent)},
                                   .anchor = centre,
                                   .bias = 1.0f,
                                   .flux = flux,
                                   .range = INFINITY};
    return ag_add_emitter(builder, index, AG_SOURCE_ELLIPSOID, &ellipsoid, sizeof ellipsoid, &bound);
}

static bool ellipsoid_prepare(ag_source_builder *builder) {
    for (uint32_t i = 0; i < builder->emitter_count; i++)
        if (builder->emitters[i].shape == AG_EMITTER_ELLIPSOID && !add_ellipsoid(builder, i))
            return false;
    return true;
}

typedef struct shape {
    vframe to_world, to_object; /* Each holds the rows of a matrix. */
    vvec3 centre;
    vfloat volume_ratio, error;
    vrow emission;
} shape;

typedef struct view { /* Of the unit sphere from a reference point, in object space. */
    vvec3 to_centre;
    vfloat distance, cone_height;
    vmask outside;
} view;

AG_INLINE shape gather_shape(const ag_lights *lights, vuint index, vmask active) {
    const ellipsoid_record *all = lights->kinds[AG_SOURCE_ELLIPSOID].records;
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
                   .emission = AG_GATHER_ROW(all, emission, index, active)};
}

AG_INLINE vvec3 times(const vframe *rows, vvec3 a) {
    return vframe_to_local(rows, a);
}

AG_INLINE vvec3 transposed_times(const vframe *rows, vvec3 a) {
    return vframe_to_world(rows, a);
}

AG_INLINE view view_from(const shape *sphere, const ag_light_sample_context *context) {
    const vvec3 to_centre = times(&sphere->to_object, v3_sub(sphere->centre, context->position));
    const vfloat distance_squared = v3_dot(to_centre, to_centre);
    return (view){to_centre, vsqrt(distance_squared), ag_cone_height(1.0f / distance_squared),
                  distance_squared > 1.0f};
}

/* The point of the unit sphere that the reference point sees at this place in the cone. */
AG_INLINE vvec3 visible_point(const view *seen, vvec2 u) {
    const vvec3 ray = ag_warp_to_cone(u, seen->cone_height);
    const vfloat miss = seen->distance * (ray.x * ray.x + ray.y * ray.y);
    const vfloat half_chord = vsafe_sqrt(1.0f - seen->distance * miss);
    const vfloat length = seen->distance * ray.z - half_chord;
    const vframe frame = vframe_around(v3_scale(seen->to_centre, 1.0f / seen->distance));
    return vframe_to_world(&frame, (vvec3){ray.x * length, ray.y * length, -(miss + half_chord * ray.z)});
}

AG_INLINE vvec3 normal_at(const shape *sphere, vvec3 point) {
    return v3_normalize(transposed_times(&sphere->to_object, point));
}

AG_INLINE vvec3 clear_of_surface(const shape *sphere, vvec3 point, vvec3 normal) {
    return v3_add(sphere->centre, v3_add_scaled(times(&sphere->to_world, point), normal, sphere->error));
}

AG_INLINE vvec2 uv_at(const shape *sphere, vvec3 point, vmask active) {
    const vmask textured = active & ag_emission_is_textured(&sphere->emission);
    return vany(textured) ? v2_select(textured, ag_sphere_uv(point), (vvec2){0}) : (vvec2){0};
}

AG_INLINE void evaluate(const ag_lights *lights, const shape *sphere, const view *seen,
                        const ag_segment *segment, vmask active, ag_light_eval *out) {
    /* A linear map M scales solid angles around w by |det M| / |M w|^3, and areas with the normal n, once
     * mapped, by |det M| / |M^T n|. */
    const vfloat stretch = v3_length(times(&sphere->to_object, segment->direction));
    const vfloat solid_angle =
        2.0f * AG_PI * seen->cone_height * (sphere->volume_ratio * stretch * stretch * stretch);
    const vfloat inverse_area_ratio =
        v3_length(transposed_times(&sphere->to_world, segment->normal)) / sphere->volume_ratio;
    out->radiance = ag_emission_radiance(lights->description, &sphere->emission, segment->uv, active);
    out->pdf_w = vkeep(seen->outside, 1.0f / solid_angle);
    out->emission_pdf = inverse_area_ratio * (0.25f * AG_INV_PI * AG_INV_PI);
    out->heading_pdf_w = AG_INV_PI * vabs(v3_dot(segment->normal, segment->direction));
    out->hittable = active;
}

static void ellipsoid_sample(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                             vvec2 u, vmask active, ag_light_sample *out) {
    const shape sphere = gather_shape(lights, index, active);
    const view seen = view_from(&sphere, context);
    const vvec3 point = visible_point(&seen, u);
    const vvec3 offset = v3_add(v3_sub(sphere.centre, context->position), times(&sphere.to_world, point));
    const vfloat distance = v3_length(offset);
    const ag_segment segment = {v3_scale(offset, 1.0f / distance), distance, normal_at(&sphere, point),
                                uv_at(&sphere, point, active)};
    out->valid = seen.outside & (distance > 0.0f);
    out->direction = segment.direction;
    out->distance = distance;
    out->end = clear_of_surface(&sphere, point, segment.normal);
    evaluate(lights, &sphere, &seen, &segment, active, &out->eval);
}

static void ellipsoid_eval(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                           const ag_segment *segment, vmask active, ag_light_eval *out) {
    const shape sphere = gather_shape(lights, index, active);
    const view seen = view_from(&sphere, context);
    evaluate(lights, &sphere, &seen, segment, active, out);
}

static void ellipsoid_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction,
                           vmask active, ag_light_ray *out) {
    const shape sphere = gather_shape(lights, index, active);
    const vvec3 point = ag_warp_to_cone(u_position, vfloat_of(2.0f));
    const vvec3 local = ag_warp_to_cosine_hemisphere(u_direction);
    const vframe frame = vframe_around(normal_at(&sphere, point));
    out->valid = local.z > 0.0f;
    out->origin = clear_of_surface(&sphere, point, frame.z);
    out->heading = vframe_to_world(&frame, local);
    out->normal = frame.z;
    out->uv = uv_at(&sphere, point, active);
}

const ag_light_class ag_ellipsoid_light_class = {.prepare_emitters = ellipsoid_prepare,
                                                 .sample = ellipsoid_sample,
                                                 .eval = ellipsoid_eval,
                                                 .emit = ellipsoid_emit,
                                                 .steer = ag_steer_from_surface};
