/* Microfacet reflection with no Fresnel term: D G / (4 cos cos), after Torrance and Sparrow 1967. */
#include "bsdf/core/class.h"
#include "bsdf/microfacet/microfacet.h"

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    ag_microfacet_eval_reflection(lobe, query, next, active, out);
}

const ag_bsdf_class ag_torrance_class = {
    .flags = AG_LOBE_NON_DELTA, .eval = eval, .sample = ag_microfacet_sample_reflection};
