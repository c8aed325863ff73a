/* The camera and the environment that the user asks for, in place of the file's. */
#ifndef AG_SCENE_STAGING_H
#define AG_SCENE_STAGING_H

#include "base/dvec.h"
#include "scene/input.h"

typedef struct ag_staging { /* {0} changes nothing. */
    bool has_from, has_at, has_up;
    ag_dvec3 from, at; /* In the file's coordinates. */
    ag_vec3 up;        /* Unit length. */
    float half_height; /* The tangent of half the vertical field of view, or 0. */
    float aspect;      /* Of the resolution that was asked for, or 0. */

    bool has_environment;
    ag_input environment;       /* Its texture is polar, with one layer. */
    float environment_rotation; /* In radians, counterclockwise as seen from above. */
} ag_staging;

/* The tangent of half a field of view. */
static inline float ag_half_height_of(double degrees) {
    return (float)tan(degrees * (M_PI / 360.0));
}

static inline bool ag_staging_has_view(const ag_staging *staging) {
    return staging->has_from || staging->has_at || staging->has_up || staging->half_height > 0.0f;
}

/* The one of the six directions along the axes that is nearest. Tilting the camera must not tilt the sky. */
static inline ag_vec3 ag_nearest_axis(ag_vec3 v) {
    const float x = fabsf(v.x), y = fabsf(v.y), z = fabsf(v.z);
    if (y >= x && y >= z)
        return (ag_vec3){0.0f, copysignf(1.0f, v.y), 0.0f};
    return z >= x ? (ag_vec3){0.0f, 0.0f, copysignf(1.0f, v.z)} : (ag_vec3){copysignf(1.0f, v.x), 0.0f, 0.0f};
}

/* The top of the world, given the format's. */
static inline ag_vec3 ag_staging_zenith(const ag_staging *staging, ag_vec3 formats_up) {
    return ag_nearest_axis(staging->has_up ? staging->up : formats_up);
}

/* The axis that a model with this up has to its side: x, unless that is up. */
static inline ag_vec3 ag_side_axis(ag_vec3 up) {
    return fabsf(up.x) < 0.9f ? (ag_vec3){1.0f, 0.0f, 0.0f} : (ag_vec3){0.0f, 1.0f, 0.0f};
}

#endif
