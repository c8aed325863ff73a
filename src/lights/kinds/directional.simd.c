/* Directional lights: a single direction, or a sun, which is a disc of even radiance that may fill half the
 * sky. */
#include "base/simd/gather.h"
#include "base/simd/warp.h"
#include "lights/kinds/distant.h"

/* In radians. Directions are too coarse to resolve a smaller disc. */
#define SMALLEST_ANGULAR_RADIUS 5e-5f

typedef struct directional_record { /* In rows of four. */
    ag_vec3 axis;                   /* Towards it. */
    float cone_height;              /* 1 - cos of its angular radius; 0 for a single direction. */
    ag_rgb radiance;                /* The irradiance, for a single direction. */
    float sine;                     /* Of its angular radius. */
    float irradiance;               /* Of brightness, on a surface that faces it. */
} directional_record;

static bool directional_prepare(ag_source_builder *builder, const ag_light *light) {
    directional_record sun = {.axis = ag_scale(light->direction, -1.0f),
                              .radiance = light->color,
                              .irradiance = ag_brightness(light->color)};
    if (light->angular_radius >= SMALLEST_ANGULAR_RADIUS) {
        const float angle = ag_min(light->angular_radius, 0.5f * AG_PI);
        sun.sine = sinf(angle);
        sun.cone_height = sun.sine * sun.sine / (1.0f + cosf(angle));
        sun.radiance = ag_rgb_scale(light->color, AG_INV_PI / (sun.sine * sun.sine));
    }
    const ag_source_bound bound = ag_distant_bound(builder->lights, sun.irradiance);
    return ag_add_source(builder, AG_SOURCE_DISTANT, &sun, sizeof sun, &bound);
}

AG_INLINE const directional_record *records(const ag_lights *lights) {
    return lights->kinds[AG_SOURCE_DISTANT].records;
}

static vmask directional_intersect(const ag_lights *lights, uint32_t index,
                                   const ag_light_sample_context *context, ag_segment *segment) {
    (void)context;
    const directional_record *light = &records(lights)[index];
    return vmask_of(light->cone_height > 0.0f) &
           ag_within_cone(segment->direction, v3_of(light->axis), vfloat_of(light->cone_height));
}

static vfloat directional_importance(const ag_lights *lights, uint32_t index,
                                     const ag_light_sample_context *context) {
    const directional_record *light = &records(lights)[index];
    const vfloat cosine = v3_dot(context->normal, v3_of(light->axis));
    const vfloat top = vselect(context->both_sides, vabs(cosine), cosine) + light->sine;
    return vkeep(top >= 0.0f, light->irradiance * (top / (1.0f + light->sine) + AG_GRAZING_COSINE));
}

static vvec3 sample_direction(const ag_lights *lights, vuint index, vvec2 u, vmask active) {
    const vrow cone = AG_GATHER_ROW(records(lights), axis, index, active);
    const vmask has_size = active & (cone.w > 0.0f);
    if (!vany(has_size))
        return cone.xyz;
    const vframe frame = vframe_around(cone.xyz);
    return v3_select(has_size, vframe_to_world(&frame, ag_warp_to_cone(u, cone.w)), cone.xyz);
}

static void directional_eval(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                             const ag_segment *segment, vmask active, ag_light_eval *out) {
    (void)context;
    const vfloat cone_height = AG_GATHER_ROW(records(lights), axis, index, active).w;
    out->radiance = AG_GATHER_ROW(records(lights), radiance, index, active).xyz;
    out->hittable = cone_height > 0.0f;
    out->pdf_w = vselect(out->hittable, 0.5f * AG_INV_PI / cone_height, vfloat_of(1.0f));
    out->emission_pdf = out->pdf_w / ag_outline_area(lights, segment->direction);
}

static void directional_sample(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                               vvec2 u, vmask active, ag_light_sample *out) {
    const ag_segment segment = {.direction = sample_direction(lights, index, u, active)};
    ag_distant_sample(&segment.direction, out);
    directional_eval(lights, index, context, &segment, active, &out->eval);
}

static void directional_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction,
                             vmask active, ag_light_ray *out) {
    const vvec3 direction = sample_direction(lights, index, u_direction, active);
    ag_distant_emit(lights, &direction, u_position, out);
}

const ag_light_class ag_directional_light_class = {.prepare = directional_prepare,
                                                   .sample = directional_sample,
                                                   .eval = directional_eval,
                                                   .emit = directional_emit,
                                                   .intersect = directional_intersect,
                                                   .importance = directional_importance};
