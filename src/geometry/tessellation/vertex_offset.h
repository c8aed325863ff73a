/* How far Phong tessellation and displacement move a point. Every patch that has the point contributes, and
 * all then use the one result, so no crack can open: not at creases, texture seams or changes of material. */
#ifndef AG_GEOMETRY_TESSELLATION_VERTEX_OFFSET_H
#define AG_GEOMETRY_TESSELLATION_VERTEX_OFFSET_H

#include "geometry/tessellation/patch.h"

typedef struct ag_vertex_offset { /* Weighted sums over the patches. {0} has none yet. */
    ag_vec3 bend, displacement, normal;
    float weight;
    bool pinned; /* By a patch with no displacement map, which has to keep its shape. */
} ag_vertex_offset;

typedef struct ag_patch_sample { /* What a patch has at a site. */
    ag_weights weights;
    ag_vec3 position, normal; /* The normal is unit length, or zero. */
    ag_vec2 uv;
} ag_patch_sample;

void ag_vertex_offset_add(ag_vertex_offset *offset, const ag_patch *patch,
                          const ag_displacement *displacement, const ag_patch_sample *sample);
ag_vec3 ag_vertex_offset_bend(const ag_vertex_offset *offset);
ag_vec3 ag_vertex_offset_displacement(const ag_vertex_offset *offset);

#endif
