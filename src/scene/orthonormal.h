/* What counts as unit length and as perpendicular in a description. NaN is neither. */
#ifndef AG_SCENE_ORTHONORMAL_H
#define AG_SCENE_ORTHONORMAL_H

#include "base/vec.h"

/* On a dot product of unit vectors. Axes taken from a strongly sheared transform lose many digits. */
#define AG_ORTHONORMAL_TOLERANCE 1e-3f

static inline bool ag_is_unit(ag_vec3 a) {
    return fabsf(ag_dot(a, a) - 1.0f) <= AG_ORTHONORMAL_TOLERANCE;
}

static inline bool ag_is_perpendicular(ag_vec3 a, ag_vec3 b) {
    return fabsf(ag_dot(a, b)) <= AG_ORTHONORMAL_TOLERANCE;
}

static inline bool ag_is_orthonormal(ag_vec3 x, ag_vec3 y, ag_vec3 z) {
    return ag_is_unit(x) && ag_is_unit(y) && ag_is_unit(z) && ag_is_perpendicular(x, y) &&
           ag_is_perpendicular(y, z) && ag_is_perpendicular(z, x);
}

/* Unit length or zero, whatever a file's normal holds. A subnormal length has too few digits to divide by. */
static inline ag_vec3 ag_unit_or_zero(ag_vec3 a) {
    const ag_vec3 unit = ag_normalize(a);
    return ag_is_unit(unit) ? unit : ag_normalize(unit);
}

#endif
