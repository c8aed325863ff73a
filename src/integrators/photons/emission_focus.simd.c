#include "integrators/photons/emission_focus.h"

#include "base/simd/lane_record.h"
#include "base/simd/warp.h"

/* Lines this little beyond a rim still count as inside, or rounding could give a focused ray the density of
 * the outside, and with it a vast weight. */
static const float RIM = 1.0f + 0x1p-14f;
static const float LEAST_CONE_HEIGHT = 1e-4f; /* A narrower cone would be blurred by more than that. */

typedef struct target {
    vmask focused;
    vvec3 centre;
    vfloat radius;
    vfloat u; /* What the choice has left of its random number. */
} target;

static target choose_target(const ag_emission_focus *focus, vfloat u) {
    target chosen = {0};
    float start = 0.0f;
    for (const ag_focus_sphere *sphere = focus->spheres; sphere < focus->spheres + focus->count; sphere++) {
        const vmask reached = u >= start;
        chosen.centre = v3_select(reached, v3_of(sphere->centre), chosen.centre);
        chosen.radius = vselect(reached, vfloat_of(sphere->radius), chosen.radius);
        chosen.u = vselect(reached, (u - start) * (1.0f / sphere->share), chosen.u);
        start += sphere->share;
    }
    chosen.focused = u < start;
    chosen.u = vat_most(vselect(chosen.focused, chosen.u, (u - start) / (1.0f - start)), AG_BELOW_ONE);
    return chosen;
}

AG_INLINE vfloat slab_exit(vfloat point, vfloat direction, float low, float high) {
    const vfloat side = vselect(direction > 0.0f, vfloat_of(high), vfloat_of(low));
    return vselect(direction != 0.0f, (side - point) / direction, vfloat_of(INFINITY));
}

/* Returns the points on the discs, or else the origins. */
static vvec3 move_origins(const ag_task *task, vmask distant, ag_light_ray *ray) {
    const target aim = choose_target(&task->focus, ray->uv.x);
    const vvec2 u = {aim.u, ray->uv.y}, disc = ag_warp_to_disc(u);
    const vvec3 to_light = v3_negate(ray->heading);
    const vvec3 spread = ag_lights_distant_origin(task->world->lights, &to_light, u);
    const vframe frame = vframe_around(to_light);
    const vvec3 point =
        v3_add_scaled(v3_add_scaled(aim.centre, frame.x, aim.radius * disc.x), frame.y, aim.radius * disc.y);
    const ag_box box = ag_lights_bounds(task->world->lights);
    const vfloat exit = vmin(slab_exit(point.x, to_light.x, box.low.x, box.high.x),
                             vmin(slab_exit(point.y, to_light.y, box.low.y, box.high.y),
                                  slab_exit(point.z, to_light.z, box.low.z, box.high.z)));
    ray->origin =
        v3_select(distant, v3_select(aim.focused, v3_add_scaled(point, to_light, exit), spread), ray->origin);
    return v3_select(distant & aim.focused, point, ray->origin);
}

typedef struct cone {
    vvec3 axis;
    vfloat height;
} cone;

/* From inside the sphere, it holds all directions. */
AG_INLINE cone cone_towards(vvec3 centre, vfloat radius, vvec3 from) {
    const vvec3 offset = v3_sub(centre, from);
    const vfloat inverse = 1.0f / v3_length(offset), sine = radius * inverse;
    const vmask outside = sine < 1.0f;
    return (cone){
        v3_select(outside, v3_scale(offset, inverse), v3_of((ag_vec3){0.0f, 0.0f, 1.0f})),
        vselect(outside, vat_least(ag_cone_height(sine * sine), LEAST_CONE_HEIGHT), vfloat_of(2.0f))};
}

/* The choice of a sphere uses up some of u_direction, so these lanes emit anew with the rest. Returns their
 * origins before steering, from which they were aimed. */
static vvec3 steer_headings(const ag_task *task, const vvec3 *u_position, vvec2 u_direction, vmask local,
                            ag_light_ray *ray) {
    const target aim = choose_target(&task->focus, u_direction.x);
    const vvec2 u = {aim.u, u_direction.y};
    ag_light_ray again;
    ag_lights_emit(task->world->lights, u_position, u, local, &again);
    const vvec3 origin = again.origin;
    const cone towards = cone_towards(aim.centre, aim.radius, origin);
    const vframe frame = vframe_around(towards.axis);
    const vvec3 heading = vframe_to_world(&frame, ag_warp_to_cone(u, towards.height));
    ag_lights_steer(task->world->lights, &heading, again.valid & aim.focused, &again);
    AG_MERGE_LANES(ray, &again, local);
    return origin;
}

vvec3 ag_emit_focused(const ag_task *task, const vvec3 *u_position, vvec2 u_direction, vmask active,
                      ag_light_ray *ray) {
    ag_lights_emit(task->world->lights, u_position, u_direction, active, ray);
    if (task->focus.count == 0)
        return ray->origin;
    const vmask distant = ag_lights_are_distant(task->world->lights, ray->light, ray->valid);
    const vmask local = vmask_of(task->focus.steers) & ray->valid & ~distant;
    const vvec3 point = vany(distant) ? move_origins(task, distant, ray) : ray->origin;
    return vany(local) ? v3_select(local, steer_headings(task, u_position, u_direction, local, ray), point)
                       : point;
}

/* In the measure of line->pdf. */
AG_INLINE vfloat sphere_density(const ag_focus_sphere *sphere, const ag_emitted_line *line) {
    vfloat density = {0};
    if (vany(line->distant)) {
        const vvec3 across = v3_cross(v3_sub(line->point, v3_of(sphere->centre)), line->heading);
        const float squared_radius = sphere->radius * sphere->radius;
        density = vkeep(v3_dot(across, across) < RIM * squared_radius, vfloat_of(AG_INV_PI / squared_radius));
    }
    if (vany(~line->distant & (line->pdf > 0.0f))) {
        const cone towards = cone_towards(v3_of(sphere->centre), vfloat_of(sphere->radius), line->point);
        density = vselect(line->distant, density,
                          vkeep(ag_within_cone(line->heading, towards.axis, RIM * towards.height),
                                0.5f * AG_INV_PI / towards.height));
    }
    return density;
}

vfloat ag_sphere_gain(const ag_focus_sphere *sphere, const ag_emitted_line *line) {
    return vselect(line->pdf > 0.0f, sphere_density(sphere, line) / line->pdf, vfloat_of(1.0f));
}

vfloat ag_focus_gain(const ag_emission_focus *focus, const ag_emitted_line *line) {
    vfloat density = {0};
    float rest = 1.0f;
    for (const ag_focus_sphere *sphere = focus->spheres; sphere < focus->spheres + focus->count; sphere++) {
        density += sphere->share * sphere_density(sphere, line);
        rest -= sphere->share;
    }
    const vmask applies = (line->pdf > 0.0f) & (line->distant | vmask_of(focus->steers));
    return vselect(applies, rest + density / line->pdf, vfloat_of(1.0f));
}

ag_emitted_line ag_emitted_line_of(const ag_task *task, const vvec3 *point, const vvec3 *direction,
                                   vfloat distance, const ag_light_eval *eval, vmask active) {
    const vmask distant = ag_lights_are_distant(task->world->lights, eval->light, active);
    const vfloat per_area = 1.0f / ag_lights_outline_area(task->world->lights, direction);
    const vmask steered = active & vmask_of(task->focus.steers);
    return (ag_emitted_line){v3_add_scaled(*point, *direction, vkeep(steered & ~distant, distance)),
                             v3_negate(*direction), distant,
                             vselect(distant, per_area, vkeep(steered, eval->heading_pdf_w))};
}
