#include "integrators/photons/emission_focus.h"

#include "base/simd/warp.h"

/* Lines this little beyond a disc's rim still count as inside, or rounding could give a focused ray the
 * density of the outside, and with it a vast weight. */
static const float RIM = 1.0f + 0x1p-14f;

AG_INLINE vfloat slab_exit(vfloat point, vfloat direction, float low, float high) {
    const vfloat side = vselect(direction > 0.0f, vfloat_of(high), vfloat_of(low));
    return vselect(direction != 0.0f, (side - point) / direction, vfloat_of(INFINITY));
}

vvec3 ag_focus_emission(const ag_task *task, ag_light_ray *ray) {
    const vmask distant = ag_lights_are_distant(task->world->lights, ray->light, ray->valid);
    if (!vany(distant))
        return ray->origin;
    vvec3 centre = v3_zero();
    vfloat radius = {0}, u = {0};
    float start = 0.0f;
    for (const struct ag_focus_sphere *sphere = task->focus.spheres;
         sphere < task->focus.spheres + task->focus.count; sphere++) {
        const vmask reached = ray->uv.x >= start;
        centre = v3_select(reached, v3_of(sphere->centre), centre);
        radius = vselect(reached, vfloat_of(sphere->radius), radius);
        u = vselect(reached, (ray->uv.x - start) / sphere->share, u);
        start += sphere->share;
    }
    const vmask focused = ray->uv.x < start;
    const vvec3 to_light = v3_negate(ray->heading);
    const vvec3 spread = ag_lights_distant_origin(
        task->world->lights, &to_light,
        (vvec2){vat_most((ray->uv.x - start) / (1.0f - start), AG_BELOW_ONE), ray->uv.y});

    const vframe frame = vframe_around(to_light);
    const vvec2 disc = ag_warp_to_disc((vvec2){vat_most(u, AG_BELOW_ONE), ray->uv.y});
    const vvec3 point =
        v3_add_scaled(v3_add_scaled(centre, frame.x, radius * disc.x), frame.y, radius * disc.y);
    const ag_box box = ag_lights_bounds(task->world->lights);
    const vfloat exit = vmin(slab_exit(point.x, to_light.x, box.low.x, box.high.x),
                             vmin(slab_exit(point.y, to_light.y, box.low.y, box.high.y),
                                  slab_exit(point.z, to_light.z, box.low.z, box.high.z)));
    ray->origin =
        v3_select(distant, v3_select(focused, v3_add_scaled(point, to_light, exit), spread), ray->origin);
    return v3_select(distant & focused, point, ray->origin);
}

vfloat ag_focus_gain(const ag_task *task, const vvec3 *point, const vvec3 *direction) {
    const vfloat outline = ag_lights_outline_area(task->world->lights, direction);
    vfloat gain = {0};
    float rest = 1.0f;
    for (const struct ag_focus_sphere *sphere = task->focus.spheres;
         sphere < task->focus.spheres + task->focus.count; sphere++) {
        const vvec3 across = v3_cross(v3_sub(*point, v3_of(sphere->centre)), *direction);
        const float squared_radius = sphere->radius * sphere->radius;
        gain += vkeep(v3_dot(across, across) < RIM * squared_radius,
                      outline * (sphere->share / (AG_PI * squared_radius)));
        rest -= sphere->share;
    }
    return gain + rest;
}
