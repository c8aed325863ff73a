/* Places in tables that are interpolated linearly. Private to src/bsdf. */
#ifndef AG_BSDF_MICROFACET_TABLE_PLACE_H
#define AG_BSDF_MICROFACET_TABLE_PLACE_H

#include "base/simd/lanes.h"

typedef struct ag_table_place { /* Between entry `index` of an axis and the next. */
    vuint index;
    vfloat fraction;
} ag_table_place;

/* `x` is in [0, 1]; NaN counts as 0. */
AG_INLINE ag_table_place ag_place_among(vfloat x, int32_t steps) {
    const vfloat scaled = vclamp(x, 0.0f, 1.0f) * (float)steps;
    const vint index = vtruncate(vat_most(scaled, (float)steps - 0.5f));
    return (ag_table_place){(vuint)index, scaled - vto_float(index)};
}

#endif
