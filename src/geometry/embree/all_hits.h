/* Every surface along short rays. Only a geometry that has contacts can be asked. */
#ifndef AG_GEOMETRY_EMBREE_ALL_HITS_H
#define AG_GEOMETRY_EMBREE_ALL_HITS_H

#include "geometry/tables.h"
#include "geometry/trace.h"

typedef struct ag_all_hits { /* In no order. Any more are left out. */
    ag_hits slots[AG_MAX_LAYERS];
    vint count;
} ag_all_hits;

void ag_geometry_all_hits(const ag_geometry *geometry, const ag_rays *rays, vmask active, ag_all_hits *out);

AG_INLINE void ag_copy_hit(ag_hits *to, int to_lane, const ag_hits *from, int lane) {
    to->distance[to_lane] = from->distance[lane];
    to->u[to_lane] = from->u[lane];
    to->v[to_lane] = from->v[lane];
    to->primitive[to_lane] = from->primitive[lane];
    to->group[to_lane] = from->group[lane];
    to->placement[to_lane] = from->placement[lane];
}

#endif
