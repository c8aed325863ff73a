/* Sending the rays of distant lights where the camera looks. Spread over the whole scene, hardly any would
 * reach a pool on a vast ground. A focused ray is drawn evenly from the disc that a sphere shows to the
 * light. */
#ifndef AG_INTEGRATORS_PHOTONS_EMISSION_FOCUS_H
#define AG_INTEGRATORS_PHOTONS_EMISSION_FOCUS_H

#include "integrators/task.h"
#include "lights/lights.h"

/* Moves the origins of some of the rays. The task's focus must have a sphere. Returns a point on each ray for
 * ag_focus_gain: an origin can lie so far off that its rounding moves the ray out of its disc. */
vvec3 ag_focus_emission(const ag_task *task, ag_light_ray *ray);

/* By how much the focus multiplies a distant light's emission_pdf, on the line through `point` along
 * `direction`. */
vfloat ag_focus_gain(const ag_task *task, const vvec3 *point, const vvec3 *direction);

/* Makes that correction. */
AG_INLINE void ag_apply_focus(const ag_task *task, const vvec3 *point, const vvec3 *direction, vmask active,
                              ag_light_eval *eval) {
    if (task->focus.count == 0)
        return;
    const vmask distant = ag_lights_are_distant(task->world->lights, eval->light, active);
    if (vany(distant))
        eval->emission_pdf =
            vselect(distant, eval->emission_pdf * ag_focus_gain(task, point, direction), eval->emission_pdf);
}

#endif
