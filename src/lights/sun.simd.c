#include "lights/sun.h"

#include "base/gather.h"
#include "base/warp.h"
#include "lights/distant.h"
#include "lights/tree_walk.h"

vfloat ag_sun_weight(const ag_sun *sun, const ag_receiver *receiver) {
    const vfloat cosine = v3_dot(receiver->normal, v3_of(sun->axis));
    const vfloat top = vselect(receiver->both_sides, vabs(cosine), cosine) + sun->sine;
    return vkeep(top >= 0.0f, sun->irradiance * (top / (1.0f + sun->sine) + AG_GRAZING_COSINE));
}

static vvec3 sample_direction(const ag_lights *lights, vuint index, vvec2 u, vmask active) {
    const vrow cone = AG_GATHER_ROW(lights->suns, axis, index, active);
    const vmask has_size = active & (cone.w > 0.0f);
    if (!vany(has_size))
        return cone.xyz;
    const vframe frame = vframe_around(cone.xyz);
    return v3_select(has_size, vframe_to_world(&frame, ag_warp_to_cone(u, cone.w)), cone.xyz);
}

static void link_along(const ag_lights *lights, vuint index, const vvec3 *direction, vmask active,
                       ag_light_link *out) {
    const vfloat cone_height = AG_GATHER_ROW(lights->suns, axis, index, active).w;
    out->radiance = AG_GATHER_ROW(lights->suns, radiance, index, active).xyz;
    out->hittable = cone_height > 0.0f;
    out->pdf_w = vselect(out->hittable, 0.5f * AG_INV_PI / cone_height, vfloat_of(1.0f));
    out->emission_pdf = out->pdf_w / ag_outline_area(lights, *direction);
}

void ag_sun_sample(const ag_lights *lights, vuint index, const ag_receiver *receiver, vvec2 u, vmask active,
                   ag_light_sample *out) {
    (void)receiver;
    const vvec3 direction = sample_direction(lights, index, u, active);
    ag_distant_sample(&direction, out);
    link_along(lights, index, &direction, active, &out->link);
}

void ag_sun_link(const ag_lights *lights, vuint index, const ag_receiver *receiver, const ag_segment *segment,
                 vmask active, ag_light_link *out) {
    (void)receiver;
    link_along(lights, index, &segment->direction, active, out);
}

void ag_sun_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction, vmask active,
                 ag_light_ray *out) {
    const vvec3 direction = sample_direction(lights, index, u_direction, active);
    ag_distant_emit(lights, &direction, u_position, out);
}
