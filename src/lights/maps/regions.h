/* Cutting a grid of brightnesses into regions, each with blocks no finer than its detail needs. */
#ifndef AG_LIGHTS_MAPS_REGIONS_H
#define AG_LIGHTS_MAPS_REGIONS_H

#include "lights/maps/spherical_distribution.h"

typedef struct ag_region_summary {
    float weight;      /* Its part of the integral of the brightness. */
    float sphere_part; /* Its part of all directions. */
    ag_vec3 direction; /* The mean of its light's, in the frame of the grid. */
} ag_region_summary;

/* Fills in the integral, the regions and their blocks. False if memory runs out. */
bool ag_direction_regions_build(ag_spherical_distribution *distribution, const float *brightness,
                                ag_region_summary summaries[AG_MAX_REGIONS], ag_arena *arena);

#endif
