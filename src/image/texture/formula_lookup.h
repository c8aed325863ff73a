/* Evaluating formulas (image/texture/formula.h) in lanes. */
#ifndef AG_IMAGE_TEXTURE_FORMULA_LOOKUP_H
#define AG_IMAGE_TEXTURE_FORMULA_LOOKUP_H

#include "base/simd/lane_vec.h"
#include "image/texture/texture.h"

typedef struct ag_texture_point {
    vvec2 uv, second_uv;
    vvec3 position, normal; /* In world space. The normal is the true one, of unit length. */
} ag_texture_point;

/* Takes any other texture too. Any point is safe, NaN included. Inactive lanes give 0. */
vrgb ag_formula_lookup(const ag_texture *texture, const ag_texture_point *point, vmask active);

#endif
