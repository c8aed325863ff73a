/* Embree's scenes over a geometry's tables. */
#ifndef AG_GEOMETRY_EMBREE_BVH_H
#define AG_GEOMETRY_EMBREE_BVH_H

#include "geometry/tables.h"

bool ag_bvh_build(ag_geometry *geometry, uint32_t threads, ag_error *err);
void ag_bvh_free(ag_geometry *geometry); /* Also after a failure. */

#endif
