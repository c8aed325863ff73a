/* Light from every direction: a plain colour, a map, or the dome of a sky. */
#ifndef AG_LIGHTS_ENVIRONMENT_H
#define AG_LIGHTS_ENVIRONMENT_H

#include "lights/direction_table.h"
#include "lights/kind.h"
#include "lights/sky.h"

typedef struct ag_environment {
    ag_rgb color;
    const ag_direction_map *map; /* At most one of these two is set. */
    const ag_sky *sky;
    const ag_direction_table *table; /* NULL if it is plain. */
    float integral;                  /* Of brightness over all directions. */
} ag_environment;

/* For AG_LIGHT_ENVIRONMENT and AG_LIGHT_SKY. False if memory runs out. */
bool ag_environment_prepare(const ag_light *light, ag_arena *arena, ag_environment *environment);

vrgb ag_environment_radiance(const ag_environment *environment, const vvec3 *direction, vmask active);

/* An estimate of the irradiance that is worth a light sample. */
vfloat ag_environment_weight(const ag_environment *environment, const ag_receiver *receiver);

ag_source_sample ag_environment_sample;
ag_source_link ag_environment_link;
ag_source_emit ag_environment_emit;

#endif
