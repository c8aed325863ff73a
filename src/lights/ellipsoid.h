/* Emitting spheres, stretched or not. */
#ifndef AG_LIGHTS_ELLIPSOID_H
#define AG_LIGHTS_ELLIPSOID_H

#include "lights/glow.h"
#include "lights/kind.h"

typedef struct ag_ellipsoid { /* In rows of four. */
    ag_transform to_world;    /* From the unit sphere. */
    ag_vec3 inverse_x;        /* The rows of the inverse of its linear part. */
    float volume_ratio;       /* The size of to_world's determinant. */
    ag_vec3 inverse_y;
    float error; /* As in ag_surface. */
    ag_vec3 inverse_z;
    float padding;
    ag_glow glow;
} ag_ellipsoid;

/* False if it emits nothing. */
bool ag_ellipsoid_prepare(const ag_lights *lights, const ag_emitter *emitter, ag_ellipsoid *ellipsoid,
                          ag_source_bound *bound);

ag_source_sample ag_ellipsoid_sample;
ag_source_link ag_ellipsoid_link;
ag_source_emit ag_ellipsoid_emit;

#endif
