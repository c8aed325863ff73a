/* Light from every direction: a plain colour, a map, or the dome of a sky. */
#ifndef AG_LIGHTS_KINDS_ENVIRONMENT_H
#define AG_LIGHTS_KINDS_ENVIRONMENT_H

#include "lights/kinds/sky_model.h"
#include "lights/light_class.h"
#include "lights/maps/spherical_distribution.h"

typedef struct ag_environment {
    ag_rgb color;
    const ag_direction_map *map; /* At most one of these two is set. */
    const ag_sky *sky;
    const ag_spherical_distribution *distribution; /* NULL if it is plain. */
    float integral;                                /* Of brightness over all directions. */
} ag_environment;

/* False if memory runs out. */
bool ag_environment_add(ag_source_builder *builder, const ag_environment *environment);

#endif
