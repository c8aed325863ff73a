/* What sources beyond the scene share. Their rays start on the faces of the scene's box, spread evenly over
 * its outline, so that none misses the box. */
#ifndef AG_LIGHTS_KINDS_DISTANT_H
#define AG_LIGHTS_KINDS_DISTANT_H

#include "lights/light_class.h"

#include <float.h>

/* The area of the faces across each axis. */
static inline ag_vec3 ag_face_areas(ag_box box) {
    const ag_vec3 size = ag_sub(box.high, box.low);
    return (ag_vec3){size.y * size.z, size.z * size.x, size.x * size.y};
}

AG_INLINE vfloat ag_outline_area(const ag_lights *lights, vvec3 direction) {
    return v3_dot(v3_abs(direction), v3_of(ag_face_areas(lights->bounds)));
}

/* `fluence` is the integral of the source's brightness over all directions. */
static inline ag_source_bound ag_distant_bound(const ag_lights *lights, float fluence) {
    const ag_vec3 areas = ag_face_areas(lights->bounds);
    const float mean_outline = 0.5f * (areas.x + areas.y + areas.z);
    return (ag_source_bound){.flux = ag_min(fluence * mean_outline, FLT_MAX)};
}

/* Each fills in everything but the eval. `direction` leads to the source. */
void ag_distant_sample(const vvec3 *direction, ag_light_sample *out);
void ag_distant_emit(const ag_lights *lights, const vvec3 *direction, vvec2 u, ag_light_ray *out);

#endif
