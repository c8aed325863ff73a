/* Emitting faces that lie in another face: a lamp in the plane of the ceiling, or two lamps back to back.
 *
 * Rounding would decide which of the two a ray meets, while light samples always reach the lamp, so the
 * strategies would disagree. Such an emitter is therefore moved a little to its front, and always wins. */
#ifndef AG_GEOMETRY_BUILDING_COPLANAR_EMITTERS_H
#define AG_GEOMETRY_BUILDING_COPLANAR_EMITTERS_H

#include "geometry/tables.h"

/* Needs the BVH, and builds it again if anything moves. Only baked faces are looked at. */
bool ag_lift_coplanar_emitters(ag_geometry *geometry, uint32_t threads, ag_error *err);

#endif
