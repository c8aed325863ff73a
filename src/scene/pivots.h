/* Moving the origin of meshes to the part of them that matters. */
#ifndef AG_SCENE_PIVOTS_H
#define AG_SCENE_PIVOTS_H

#include "scene/builder.h"

/* The `rounding` of a mesh that was stored as floats around this point. */
static inline ag_vec3 ag_rounding_at(ag_vec3 point) {
    return ag_scale((ag_vec3){fabsf(point.x), fabsf(point.y), fabsf(point.z)}, 0x1p-24f);
}

/* For a recentred description that is complete. Where an instance's translation cancels far coordinates of
 * its mesh, both lose that part, in double precision. Nothing moves. False when memory runs out. */
bool ag_builder_move_pivots(ag_builder *builder);

#endif
