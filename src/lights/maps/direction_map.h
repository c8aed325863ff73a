/* Textures that give a value for every direction. Each function needs a map that has a texture. */
#ifndef AG_LIGHTS_MAPS_DIRECTION_MAP_H
#define AG_LIGHTS_MAPS_DIRECTION_MAP_H

#include "image/texture/lookup.h"
#include "lights/maps/spherical_distribution.h"

/* Of the map times `color`. Returns NULL if memory runs out. */
ag_spherical_distribution *ag_direction_map_tabulate(const ag_direction_map *map, ag_rgb color,
                                                     ag_distribution_use use, ag_arena *arena);

/* Nothing wraps from pole to pole, or from a face's edge to its other edge. */
static inline vrgb ag_direction_map_value(const ag_direction_map *map, const ag_map_point *point,
                                          vmask active) {
    const ag_texture_sampling sampling = {.nearest = !map->bilinear,
                                          .clamp_u = map->texture->layers > 1 || map->layout != AG_MAP_POLAR,
                                          .clamp_v = true};
    return ag_texture_lookup_layer(map->texture, point->uv, point->layer, sampling,
                                   active & (point->measure_per_steradian != 0.0f));
}

#endif
