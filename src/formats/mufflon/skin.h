/* Moves vertices with their bones, by blending dual quaternions (Kavan et al. 2008). */
#ifndef AG_FORMATS_MUFFLON_SKIN_H
#define AG_FORMATS_MUFFLON_SKIN_H

#include "formats/mufflon/binary.h"

enum { AG_MFF_BONES_PER_VERTEX = 4 };

/* `weights` is the vertex's four u32 of the attribute AnimationWeights, and the file has at least one pose.
 * False if they name a bone that the file lacks. */
bool ag_mff_skin_vertex(const ag_mff *file, uint32_t frame, const uint8_t *weights, ag_vec3 *position,
                        ag_vec3 *normal);
/* The position alone, in double precision, for weights that ag_mff_skin_vertex accepts. */
ag_dvec3 ag_mff_skin_point(const ag_mff *file, uint32_t frame, const uint8_t *weights, ag_dvec3 point);

#endif
