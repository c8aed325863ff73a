/* Sending light paths where they matter. Spread over the whole scene, hardly any would reach a pool on a vast
 * ground, or pass a window. A focused ray goes through one of a few spheres: a distant light draws its origin
 * evenly from the disc that the sphere shows to it, and a local light its heading from the cone. */
#ifndef AG_INTEGRATORS_PHOTONS_EMISSION_FOCUS_H
#define AG_INTEGRATORS_PHOTONS_EMISSION_FOCUS_H

#include "integrators/task.h"
#include "lights/lights.h"

/* The least radius at which rounding does not blur a sphere at this place, in a scene of these bounds. */
static inline float ag_least_focus_radius(ag_box bounds, ag_vec3 centre) {
    return ag_max(0x1p-8f * ag_length(centre), 0x1p-24f * ag_box_diagonal(bounds));
}

/* ag_lights_emit, with the task's focus. Returns a point for each ray's ag_emitted_line, since the origin of
 * a distant light's ray can lie so far off that its rounding moves the ray out of its disc. */
vvec3 ag_emit_focused(const ag_task *task, const vvec3 *u_position, vvec2 u_direction, vmask active,
                      ag_light_ray *ray);

typedef struct ag_emitted_line { /* The first ray of a light path. */
    vvec3 point;                 /* Its origin; for a distant light, any point on it. */
    vvec3 heading;
    vmask distant;
    /* With no focus: of the heading, per solid angle; for a distant light, of the origin, per area across the
     * ray. 0 where the focus does not apply. */
    vfloat pdf;
} ag_emitted_line;

/* The density of aiming at the sphere, over line->pdf. */
vfloat ag_sphere_gain(const ag_focus_sphere *sphere, const ag_emitted_line *line);
/* By how much the focus multiplies the emission_pdf. */
vfloat ag_focus_gain(const ag_emission_focus *focus, const ag_emitted_line *line);

/* The line of a segment that leads from `point` along `direction`, and meets its light after `distance`. */
ag_emitted_line ag_emitted_line_of(const ag_task *task, const vvec3 *point, const vvec3 *direction,
                                   vfloat distance, const ag_light_eval *eval, vmask active);

/* Makes that correction to the segment. */
AG_INLINE void ag_apply_focus(const ag_task *task, const vvec3 *point, const vvec3 *direction,
                              vfloat distance, vmask active, ag_light_eval *eval) {
    if (task->focus.count == 0)
        return;
    const ag_emitted_line line = ag_emitted_line_of(task, point, direction, distance, eval, active);
    if (vany(line.pdf > 0.0f))
        eval->emission_pdf *= ag_focus_gain(&task->focus, &line);
}

#endif
