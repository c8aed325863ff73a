/* Ideal diffuse reflection. It is the commonest lobe and the cheapest, so it is inline. Private to src/bsdf.
 */
#ifndef AG_BSDF_LOBES_LAMBERT_H
#define AG_BSDF_LOBES_LAMBERT_H

#include "base/simd/warp.h"
#include "bsdf/core/lobe.h"

static inline void ag_lambert_eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next,
                                   vmask active, ag_lobe_value *out) {
    (void)lobe;
    const vfloat f = vkeep(active & (next->z > 0.0f), vfloat_of(AG_INV_PI));
    *out = (ag_lobe_value){v3_all(f), f * next->z, f * query->given.z};
}

static inline void ag_lambert_sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u,
                                     vmask active, ag_lobe_sample *out) {
    (void)lobe;
    (void)query;
    *out = (ag_lobe_sample){ag_warp_to_cosine_hemisphere((vvec2){u->x, u->y}), active, vmask_of(false),
                            v3_zero()};
}

#endif
