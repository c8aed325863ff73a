#include "lights/kinds/distant.h"

void ag_distant_sample(const vvec3 *direction, ag_light_sample *out) {
    out->valid = vmask_of(true);
    out->direction = *direction;
    out->distance = vfloat_of(INFINITY);
    out->end = v3_zero();
}

void ag_distant_emit(const ag_lights *lights, const vvec3 *direction, vvec2 u, ag_light_ray *out) {
    const vvec3 areas = v3_mul(v3_abs(*direction), v3_of(ag_face_areas(lights->bounds)));
    const vfloat past_x = u.x * (areas.x + areas.y + areas.z) - areas.x, past_y = past_x - areas.y;
    const vmask on_x = past_x < 0.0f, on_z = past_y >= 0.0f;
    const vfloat across = vclamp(
        vselect(on_x, -past_x / areas.x, vselect(on_z, past_y / areas.z, past_x / areas.y)), 0.0f, 1.0f);
    const vfloat one = vfloat_of(1.0f);
    const vvec3 near = {vkeep(direction->x > 0.0f, one), vkeep(direction->y > 0.0f, one),
                        vkeep(direction->z > 0.0f, one)};
    const vvec3 fraction =
        v3_select(on_x, (vvec3){near.x, across, u.y},
                  v3_select(on_z, (vvec3){across, u.y, near.z}, (vvec3){across, near.y, u.y}));
    const ag_box box = lights->bounds;
    out->valid = vmask_of(true);
    out->origin = v3_add(v3_of(box.low), v3_mul(fraction, v3_of(ag_sub(box.high, box.low))));
    out->heading = v3_negate(*direction);
    out->normal = out->heading;
    out->uv = u;
}
