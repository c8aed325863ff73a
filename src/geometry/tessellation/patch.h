/* A face of a mesh that is being tessellated, with a grid of whole-numbered sites on it. */
#ifndef AG_GEOMETRY_TESSELLATION_PATCH_H
#define AG_GEOMETRY_TESSELLATION_PATCH_H

#include "scene/mesh.h"

#include <stddef.h>

typedef struct ag_patch {
    const ag_mesh *mesh;
    uint32_t face, material;
    uint32_t corner_count;   /* 3 or 4. */
    const uint32_t *corners; /* Vertex indices. */
    uint32_t steps;          /* Of the grid, along each edge: a power of two, or below 2^14. */
} ag_patch;

typedef struct ag_site { /* Steps from the first corner towards the second, and towards the last. */
    uint32_t i, j;
} ag_site;

typedef struct ag_weights { /* Of the corners. Whole numbers. */
    double of[4], total;
} ag_weights;

ag_patch ag_patch_of(const ag_mesh *mesh, uint32_t face, uint32_t steps);
ag_site ag_patch_corner_site(const ag_patch *patch, uint32_t corner);
ag_weights ag_patch_weights(const ag_patch *patch, ag_site site);

/* Interpolates one of the mesh's arrays, whose items are `size` bytes of floats; NULL gives zeros. Patches
 * that share an edge get the same bits along it, whichever way they run. */
void ag_patch_blend(const ag_patch *patch, const ag_weights *weights, const void *items, size_t size,
                    void *out);

/* From a corner to the next one. */
ag_vec3 ag_patch_edge(const ag_patch *patch, uint32_t corner);
ag_vec2 ag_patch_uv_edge(const ag_patch *patch, uint32_t corner);
ag_vec3 ag_patch_normal(const ag_patch *patch); /* At its centre: unit length, or zero. */

#endif
