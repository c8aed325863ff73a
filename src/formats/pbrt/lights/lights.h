/* Lights and area lights. */
#ifndef AG_FORMATS_PBRT_LIGHTS_LIGHTS_H
#define AG_FORMATS_PBRT_LIGHTS_LIGHTS_H

#include "formats/pbrt/core/parameters.h"

/* LightSource. Adds it to the builder. */
bool ag_pbrt_read_light(ag_pbrt_params *params);

/* AreaLightSource, once for all the shapes that follow it. NULL on failure. */
const ag_pbrt_area_light *ag_pbrt_read_area_light(ag_pbrt_params *params);
/* Makes a shape's material emit. */
void ag_pbrt_set_emission(const ag_pbrt_area_light *light, ag_material *material);

/* Whether its radiance depends on the area of the shape. */
bool ag_pbrt_has_power(const ag_pbrt_area_light *light);
/* For such a light: adds copies of `material`, whose emission is set, with the radiance that the mesh's
 * primitives need, and sets the mesh's materials. */
bool ag_pbrt_spread_power(const ag_pbrt_params *shape, const ag_pbrt_area_light *light,
                          const ag_material *material, const ag_dtransform *to_file, ag_mesh *mesh);

#endif
