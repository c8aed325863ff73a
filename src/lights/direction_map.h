/* Textures that give a value for every direction. Each function needs a map that has a texture. */
#ifndef AG_LIGHTS_DIRECTION_MAP_H
#define AG_LIGHTS_DIRECTION_MAP_H

#include "image/texture_lookup.h"
#include "lights/direction_table.h"

/* Of the map times `color`. Returns NULL if memory runs out. */
ag_direction_table *ag_direction_map_tabulate(const ag_direction_map *map, ag_rgb color, ag_table_use use,
                                              ag_arena *arena);

/* Nothing wraps from pole to pole, or from a face's edge to its other edge. */
static inline vrgb ag_direction_map_value(const ag_direction_map *map, const ag_map_place *place,
                                          vmask active) {
    const ag_texture_sampling sampling = {
        .nearest = !map->bilinear, .clamp_u = map->texture->layers > 1, .clamp_v = true};
    return ag_texture_lookup_layer(map->texture, place->uv, place->layer, sampling, active);
}

#endif
