/* From ordered pairs of vertices to numbers. */
#ifndef AG_FORMATS_PBRT_SHAPES_EDGE_MAP_H
#define AG_FORMATS_PBRT_SHAPES_EDGE_MAP_H

#include "formats/polygons/soup.h"

typedef struct ag_edge_map { /* {0} is empty. */
    struct ag_edge_slot *slots;
    size_t count, slot_count;
} ag_edge_map;

/* Gives the edge the value *value if it is new, and else gives its own to *value. False when memory runs
 * out. */
bool ag_edge_map_add(ag_edge_map *map, uint32_t from, uint32_t to, uint32_t *value);
uint32_t ag_edge_map_get(const ag_edge_map *map, uint32_t from, uint32_t to); /* Or AG_NO_INDEX. */
void ag_edge_map_free(ag_edge_map *map);                                      /* Leaves it empty. */

#endif
