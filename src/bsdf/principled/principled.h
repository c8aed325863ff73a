/* The principled material at a point: sheen over a coat over a base. Its layers have different normals and
 * shade one another, so it takes the place of a mixture of lobes, and works with directions in the world.
 * Private to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_PRINCIPLED_H
#define AG_BSDF_PRINCIPLED_PRINCIPLED_H

#include "bsdf/core/results.h"
#include "bsdf/principled/base.h"
#include "bsdf/principled/coat.h"
#include "bsdf/principled/sheen.h"

enum { AG_MAX_LAYERS = 3 };

typedef struct ag_principled_bsdf {
    vmask lanes;          /* Nothing below is set if it is empty. */
    uint32_t layer_count; /* Of those that some lane has, from the bottom up. */
    const ag_layer *layers[AG_MAX_LAYERS];
    const ag_layer_class *classes[AG_MAX_LAYERS];
    vuint flags; /* Of all the layers. */
    ag_base base;
    ag_coat coat;
    ag_sheen sheen;
} ag_principled_bsdf;

/* `lanes` must be set, and not be empty. `first` is the material's first lobe, which holds the base colour,
 * and `frame` is that of its normal map. Of the query, `given` and `eta` are not read. */
void ag_principled_at(ag_principled_bsdf *bsdf, const ag_surface *surface, const ag_lobe *first,
                      const ag_shading_frame *frame, const vvec3 *given, const ag_lobe_query *query);

/* As in bsdf/bsdf.h. The active lanes must be among the material's; *out is 0 in them, and stays as it is in
 * the others. */
void ag_principled_eval(const ag_principled_bsdf *bsdf, const vvec3 *next, vmask active, ag_bsdf_value *out);
void ag_principled_sample(const ag_principled_bsdf *bsdf, const vvec3 *u, vmask active, ag_bsdf_sample *out);
vrgb ag_principled_albedo(const ag_principled_bsdf *bsdf);

#endif
