/* Microfacet reflection with no Fresnel term: D G / (4 cos cos), after Torrance and Sparrow 1967. */
#include "bsdf/core/class.h"
#include "bsdf/microfacet/microfacet.h"

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    ag_microfacet_terms terms;
    const vvec3 half = v3_normalize(v3_add(query->given, *next));
    const vmask reflects = active & (next->z > 0.0f);
    ag_microfacet_terms_at(lobe, query, next, &half, true, &terms);
    const vfloat density = 0.25f * terms.distribution;
    *out = (ag_lobe_value){v3_all(vkeep(reflects, density * terms.shadowing)),
                           vkeep(reflects, density * terms.visibility),
                           vkeep(reflects, density * terms.reverse_visibility)};
}

const ag_bsdf_class ag_torrance_class = {
    .flags = AG_LOBE_NON_DELTA, .eval = eval, .sample = ag_microfacet_sample_reflection};
