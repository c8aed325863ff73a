/* How far Phong tessellation and displacement move a point. Every patch that has the point gets a say, and
 * all then use the one result, so no crack can open: not at creases, texture seams or changes of material. */
#ifndef AG_GEOMETRY_TESSELLATION_MOTION_H
#define AG_GEOMETRY_TESSELLATION_MOTION_H

#include "geometry/tessellation/patch.h"

typedef struct ag_motion { /* Weighted sums over the patches. {0} has none yet. */
    ag_vec3 bend, displacement, normal;
    float weight;
    bool pinned; /* By a patch with no displacement map, which has to keep its shape. */
} ag_motion;

typedef struct ag_patch_sample { /* What a patch has at a site. */
    ag_weights weights;
    ag_vec3 position, normal; /* The normal is unit length, or zero. */
    ag_vec2 uv;
} ag_patch_sample;

void ag_motion_add(ag_motion *motion, const ag_patch *patch, const ag_displacement *displacement,
                   const ag_patch_sample *sample);
ag_vec3 ag_motion_bend(const ag_motion *motion);
ag_vec3 ag_motion_displacement(const ag_motion *motion);

#endif
