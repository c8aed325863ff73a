/* A few points on every object, however small, or on evenly spaced ones if there are very many. */
#ifndef AG_GEOMETRY_MEDIA_POINTS_H
#define AG_GEOMETRY_MEDIA_POINTS_H

#include "geometry/tables.h"

enum { AG_MAX_OBJECT_POINTS = 8192 };

typedef struct ag_object_point { /* As in ag_hits. */
    uint32_t primitive, group, placement;
    ag_vec2 at;
} ag_object_point;

/* Fills at most AG_MAX_OBJECT_POINTS. False when memory runs out. */
bool ag_points_on_objects(const ag_geometry *geometry, ag_object_point *out, uint32_t *count);

#endif
