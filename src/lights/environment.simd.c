#include "lights/environment.h"

#include "base/warp.h"
#include "lights/direction_map.h"
#include "lights/distant.h"

vfloat ag_environment_weight(const ag_environment *environment, const ag_receiver *receiver) {
    const ag_direction_table *table = environment->table;
    if (!table)
        return vfloat_of(AG_EVEN_LIGHT_APPETITE * 0.25f * environment->integral);
    return ag_direction_table_irradiance(table, ag_direction_table_side(table, receiver));
}

static vrgb radiance_at(const ag_environment *environment, const vvec3 *direction, const ag_map_place *place,
                        vmask active) {
    const vrgb value = environment->sky ? ag_sky_radiance(environment->sky, direction)
                                        : ag_direction_map_value(environment->map, place, active);
    return v3_mul(vrgb_of(environment->color), value);
}

vrgb ag_environment_radiance(const ag_environment *environment, const vvec3 *direction, vmask active) {
    if (!environment->table)
        return vrgb_of(environment->color);
    const ag_map_place place = ag_direction_grid_locate(&environment->table->grid, direction);
    return radiance_at(environment, direction, &place, active);
}

static vvec3 sample_cosine(const ag_receiver *receiver, vvec2 u) {
    const vmask behind = receiver->both_sides & (u.x >= 0.5f);
    u.x = vselect(receiver->both_sides, 2.0f * u.x - vkeep(behind, vfloat_of(1.0f)), u.x);
    const vframe frame = vframe_around(v3_select(behind, v3_negate(receiver->normal), receiver->normal));
    return vframe_to_world(&frame, ag_warp_to_cosine_hemisphere(u));
}

static vfloat cosine_pdf_w(const ag_receiver *receiver, const vvec3 *direction) {
    const vfloat cosine = v3_dot(receiver->normal, *direction);
    return AG_INV_PI * vselect(receiver->both_sides, 0.5f * vabs(cosine), vat_least(cosine, 0.0f));
}

/* Sets the active lanes of `out`, and keeps the others. */
static void link_along(const ag_lights *lights, const ag_environment *environment,
                       const ag_receiver *receiver, const vvec3 *direction, vmask active,
                       ag_light_link *out) {
    const ag_direction_table *table = environment->table;
    vrgb radiance = vrgb_of(environment->color);
    vfloat pdf_w = cosine_pdf_w(receiver, direction), emission_pdf_w = vfloat_of(0.25f * AG_INV_PI);
    if (table) {
        const ag_map_place place = ag_direction_grid_locate(&table->grid, direction);
        const ag_table_density density = ag_direction_table_density(table, &place, active);
        radiance = radiance_at(environment, direction, &place, active);
        pdf_w = ag_direction_table_pdf_w(table, ag_direction_table_side(table, receiver), &density, active);
        emission_pdf_w = ag_direction_table_pdf_w(table, vuint_of(AG_EMITTING_SIDE), &density, active);
    }
    out->radiance = v3_select(active, radiance, out->radiance);
    out->pdf_w = vselect(active, pdf_w, out->pdf_w);
    out->emission_pdf =
        vselect(active, emission_pdf_w / ag_outline_area(lights, *direction), out->emission_pdf);
}

void ag_environment_link(const ag_lights *lights, vuint index, const ag_receiver *receiver,
                         const ag_segment *segment, vmask active, ag_light_link *out) {
    *out = (ag_light_link){.hittable = active};
    for (vmask left = active; vany(left);) {
        uint32_t which = 0;
        const vmask alike = ag_take_alike(index, &left, &which);
        link_along(lights, &lights->environments[which], receiver, &segment->direction, alike, out);
    }
}

/* With no receiver, for emission. */
static vvec3 sample_direction(const ag_lights *lights, vuint index, const ag_receiver *receiver, vvec2 u,
                              vmask active) {
    vvec3 direction = v3_zero();
    for (vmask left = active; vany(left);) {
        uint32_t which = 0;
        const vmask alike = ag_take_alike(index, &left, &which);
        const ag_direction_table *table = lights->environments[which].table;
        vvec3 drawn;
        if (table)
            drawn = ag_direction_table_sample(
                table, receiver ? ag_direction_table_side(table, receiver) : vuint_of(AG_EMITTING_SIDE), u,
                alike);
        else
            drawn = receiver ? sample_cosine(receiver, u) : ag_warp_to_cone(u, vfloat_of(2.0f));
        direction = v3_select(alike, drawn, direction);
    }
    return direction;
}

void ag_environment_sample(const ag_lights *lights, vuint index, const ag_receiver *receiver, vvec2 u,
                           vmask active, ag_light_sample *out) {
    const ag_segment segment = {.direction = sample_direction(lights, index, receiver, u, active)};
    ag_distant_sample(&segment.direction, out);
    ag_environment_link(lights, index, receiver, &segment, active, &out->link);
}

void ag_environment_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction,
                         vmask active, ag_light_ray *out) {
    const vvec3 direction = sample_direction(lights, index, NULL, u_direction, active);
    ag_distant_emit(lights, &direction, u_position, out);
}
