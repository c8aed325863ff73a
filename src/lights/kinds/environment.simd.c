#include "lights/kinds/environment.h"

#include "base/simd/warp.h"
#include "image/texture/texture.h"
#include "lights/kinds/distant.h"
#include "lights/maps/direction_map.h"

static bool is_even(const ag_texture *texture) {
    const ag_rgb low = texture->minimum, high = texture->maximum;
    return low.r == high.r && low.g == high.g && low.b == high.b;
}

bool ag_environment_add(ag_source_builder *builder, const ag_environment *environment) {
    const ag_source_bound bound = ag_distant_bound(builder->lights, environment->integral);
    return ag_add_source(builder, AG_SOURCE_ENVIRONMENT, environment, sizeof *environment, &bound);
}

static bool environment_prepare(ag_source_builder *builder, const ag_light *light) {
    const ag_texture *texture = light->map.texture;
    if (!texture || is_even(texture)) {
        const ag_rgb color = texture ? ag_rgb_mul(light->color, texture->maximum) : light->color;
        return ag_environment_add(
            builder, &(ag_environment){.color = color, .integral = 4.0f * AG_PI * ag_brightness(color)});
    }
    const ag_spherical_distribution *distribution =
        ag_direction_map_tabulate(&light->map, light->color, AG_FOR_ILLUMINATION, &builder->lights->arena);
    return distribution && ag_environment_add(builder, &(ag_environment){.color = light->color,
                                                                         .map = &light->map,
                                                                         .distribution = distribution,
                                                                         .integral = distribution->integral});
}

AG_INLINE const ag_environment *records(const ag_lights *lights) {
    return lights->kinds[AG_SOURCE_ENVIRONMENT].records;
}

static vmask environment_intersect(const ag_lights *lights, uint32_t index,
                                   const ag_light_sample_context *context, ag_segment *segment) {
    (void)lights, (void)index, (void)context, (void)segment;
    return vmask_of(true);
}

static vfloat environment_importance(const ag_lights *lights, uint32_t index,
                                     const ag_light_sample_context *context) {
    const ag_environment *environment = &records(lights)[index];
    const ag_spherical_distribution *distribution = environment->distribution;
    if (!distribution)
        return vfloat_of(AG_UNCOMPENSATED_SHARE * 0.25f * environment->integral);
    return ag_spherical_distribution_irradiance(distribution,
                                                ag_spherical_distribution_marginal(distribution, context));
}

static vrgb radiance_at(const ag_environment *environment, const vvec3 *direction, const ag_map_point *at,
                        vmask active) {
    const vrgb value = environment->sky ? ag_sky_radiance(environment->sky, direction)
                                        : ag_direction_map_value(environment->map, at, active);
    return v3_mul(vrgb_of(environment->color), value);
}

static vrgb environment_background(const ag_lights *lights, uint32_t index, const vvec3 *direction,
                                   vmask active) {
    const ag_environment *environment = &records(lights)[index];
    if (!environment->distribution)
        return vrgb_of(environment->color);
    const ag_map_point at = ag_direction_grid_locate(&environment->distribution->grid, direction);
    return radiance_at(environment, direction, &at, active);
}

static vvec3 sample_cosine(const ag_light_sample_context *context, vvec2 u) {
    const vmask behind = context->both_sides & (u.x >= 0.5f);
    u.x = vselect(context->both_sides, 2.0f * u.x - vkeep(behind, vfloat_of(1.0f)), u.x);
    const vframe frame = vframe_around(v3_select(behind, v3_negate(context->normal), context->normal));
    return vframe_to_world(&frame, ag_warp_to_cosine_hemisphere(u));
}

static vfloat cosine_pdf_w(const ag_light_sample_context *context, const vvec3 *direction) {
    const vfloat cosine = v3_dot(context->normal, *direction);
    return AG_INV_PI * vselect(context->both_sides, 0.5f * vabs(cosine), vat_least(cosine, 0.0f));
}

/* Sets the active lanes of `out`, and keeps the others. */
static void eval_along(const ag_lights *lights, const ag_environment *environment,
                       const ag_light_sample_context *context, const vvec3 *direction, vmask active,
                       ag_light_eval *out) {
    const ag_spherical_distribution *distribution = environment->distribution;
    vrgb radiance = vrgb_of(environment->color);
    vfloat pdf_w = cosine_pdf_w(context, direction), emission_pdf_w = vfloat_of(0.25f * AG_INV_PI);
    if (distribution) {
        const ag_map_point at = ag_direction_grid_locate(&distribution->grid, direction);
        const ag_region_density density = ag_spherical_distribution_density(distribution, &at, active);
        radiance = radiance_at(environment, direction, &at, active);
        pdf_w = ag_spherical_distribution_pdf_w(
            distribution, ag_spherical_distribution_marginal(distribution, context), &density, active);
        emission_pdf_w =
            ag_spherical_distribution_pdf_w(distribution, vuint_of(AG_EMISSION_MARGINAL), &density, active);
    }
    out->radiance = v3_select(active, radiance, out->radiance);
    out->pdf_w = vselect(active, pdf_w, out->pdf_w);
    out->emission_pdf =
        vselect(active, emission_pdf_w / ag_outline_area(lights, *direction), out->emission_pdf);
}

static void environment_eval(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                             const ag_segment *segment, vmask active, ag_light_eval *out) {
    *out = (ag_light_eval){.hittable = active};
    for (vmask left = active; vany(left);) {
        uint32_t which = 0;
        const vmask alike = ag_take_alike(index, &left, &which);
        eval_along(lights, &records(lights)[which], context, &segment->direction, alike, out);
    }
}

/* With no context, for emission. */
static vvec3 sample_direction(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                              vvec2 u, vmask active) {
    vvec3 direction = v3_zero();
    for (vmask left = active; vany(left);) {
        uint32_t which = 0;
        const vmask alike = ag_take_alike(index, &left, &which);
        const ag_spherical_distribution *distribution = records(lights)[which].distribution;
        vvec3 sampled;
        if (distribution)
            sampled = ag_spherical_distribution_sample(
                distribution,
                context ? ag_spherical_distribution_marginal(distribution, context)
                        : vuint_of(AG_EMISSION_MARGINAL),
                u, alike);
        else
            sampled = context ? sample_cosine(context, u) : ag_warp_to_cone(u, vfloat_of(2.0f));
        direction = v3_select(alike, sampled, direction);
    }
    return direction;
}

static void environment_sample(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                               vvec2 u, vmask active, ag_light_sample *out) {
    const ag_segment segment = {.direction = sample_direction(lights, index, context, u, active)};
    ag_distant_sample(&segment.direction, out);
    environment_eval(lights, index, context, &segment, active, &out->eval);
}

static void environment_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction,
                             vmask active, ag_light_ray *out) {
    const vvec3 direction = sample_direction(lights, index, NULL, u_direction, active);
    ag_distant_emit(lights, &direction, u_position, out);
}

const ag_light_class ag_environment_light_class = {.prepare = environment_prepare,
                                                   .sample = environment_sample,
                                                   .eval = environment_eval,
                                                   .emit = environment_emit,
                                                   .intersect = environment_intersect,
                                                   .importance = environment_importance,
                                                   .background = environment_background};
