/* The Shape directive's geometry. */
#ifndef AG_FORMATS_PBRT_SHAPES_SHAPES_H
#define AG_FORMATS_PBRT_SHAPES_SHAPES_H

#include "formats/pbrt/core/parameters.h"

typedef struct ag_pbrt_shape {
    /* Given to the reader. */
    const ag_material *material; /* With its alpha and emission, which not every primitive can have. */
    bool is_reversed;            /* By ReverseOrientation. */

    /* In object space, with pbrt's outside as its front. It comes zeroed, and stays so if the shape is
     * skipped. The caller sets the name, if that is NULL, and the materials. Meshes that borrow the same
     * arrays are shared. */
    ag_mesh mesh;
    ag_sphere *sphere; /* The mesh's, if it has any. */
    ag_cone *cones;
    ag_dtransform to_file; /* Comes as the current matrix. */
    bool is_inside_out;    /* The mesh's front is pbrt's inside, so the caller swaps the two media. */
} ag_pbrt_shape;

bool ag_pbrt_read_shape(ag_pbrt_params *params, ag_pbrt_shape *shape);

/* Comes before any directive, and may read the document's meshes on threads. False when memory runs out. */
bool ag_pbrt_prepare_shapes(ag_pbrt_loader *loader);
void ag_pbrt_shape_cache_free(ag_pbrt_shape_cache *cache); /* Accepts NULL. */

#endif
