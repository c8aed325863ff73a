/* Distant lights: a single direction, or a disc of even radiance that may fill half the sky. */
#ifndef AG_LIGHTS_SUN_H
#define AG_LIGHTS_SUN_H

#include "lights/kind.h"

typedef struct ag_sun { /* In rows of four. */
    ag_vec3 axis;       /* Towards it. */
    float cone_height;  /* 1 - cos of its angular radius; 0 for a single direction. */
    ag_rgb radiance;    /* The irradiance, for a single direction. */
    float sine;         /* Of its angular radius. */
    float irradiance;   /* Of brightness, on a surface that faces it. */
} ag_sun;

ag_sun ag_sun_of(const ag_light *light, ag_rgb irradiance);

/* The lanes whose ray meets its disc. */
AG_INLINE vmask ag_sun_covers(const ag_sun *sun, const vvec3 *direction) {
    return vmask_of(sun->cone_height > 0.0f) &
           ag_within_cone(*direction, v3_of(sun->axis), vfloat_of(sun->cone_height));
}

/* An estimate of the irradiance, 0 only where there is none. */
vfloat ag_sun_weight(const ag_sun *sun, const ag_receiver *receiver);

ag_source_sample ag_sun_sample;
ag_source_link ag_sun_link;
ag_source_emit ag_sun_emit;

#endif
