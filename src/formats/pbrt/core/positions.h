/* Vertices that are written in the scene, with the digits that a far scene needs. */
#ifndef AG_FORMATS_PBRT_CORE_POSITIONS_H
#define AG_FORMATS_PBRT_CORE_POSITIONS_H

#include "formats/pbrt/core/parameters.h"

/* The points of a point3 parameter, which *to_file places. In a scene that is recentred, far points are taken
 * from a nearer origin, and *to_file makes up for that. NULL on failure. */
const ag_vec3 *ag_pbrt_positions(const ag_pbrt_params *params, const ag_pbrt_parameter *points,
                                 ag_dtransform *to_file);

#endif
