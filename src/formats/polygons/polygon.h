/* Cutting polygons into triangles. They may be concave, bent, or have holes that a seam joins to the rim. */
#ifndef AG_FORMATS_POLYGONS_POLYGON_H
#define AG_FORMATS_POLYGONS_POLYGON_H

#include "base/vec.h"

#include <stdint.h>

/* Newell's normal, from all the edges: unit length, or zero if the polygon has no area. */
ag_vec3 ag_polygon_normal(const ag_vec3 *corners, uint32_t count);

typedef struct ag_triangulation {
    uint32_t triangle_count;
    bool crosses_itself; /* Then the triangles need not cover what the outline encloses. */
} ag_triangulation;

/* Writes at most count - 2 triples of indices into `corners`, wound as the polygon is, and none for the parts
 * that have no area. False when memory runs out. */
bool ag_polygon_triangulate(const ag_vec3 *corners, uint32_t count, uint32_t *triangles,
                            ag_triangulation *out);

#endif
