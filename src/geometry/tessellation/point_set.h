/* Numbers positions, so that faces find each other even where they share no vertex. */
#ifndef AG_GEOMETRY_TESSELLATION_POINT_SET_H
#define AG_GEOMETRY_TESSELLATION_POINT_SET_H

#include "base/vec.h"

#include <stddef.h>
#include <stdint.h>

typedef struct ag_point_set { /* {0} is empty. */
    ag_vec3 *points;          /* In the order in which they were first added. */
    size_t count, capacity;
    uint32_t *slots; /* Open addressing: an index plus 1, or 0. */
    size_t slot_count;
} ag_point_set;

/* Gives the index of the point, which is added if it is new. False when memory runs out. */
bool ag_point_set_add(ag_point_set *set, ag_vec3 point, uint32_t *index);
void ag_point_set_free(ag_point_set *set);

#endif
