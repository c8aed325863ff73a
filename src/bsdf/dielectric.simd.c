/* Smooth and rough glass: Walter et al. 2007, "Microfacet Models for Refraction through Rough Surfaces".
 * Values are those for power; the squared ratio of indices that radiance gains is the caller's. */
#include "bsdf/fresnel.h"
#include "bsdf/microfacet.h"

static vfloat reflectance(const ag_lobe *lobe, vfloat cosine, vfloat refracted_cosine, vfloat eta) {
    const vmask transmits_all = ag_lobe_has(lobe, AG_TRAIT_NO_FRESNEL) & (refracted_cosine > 0.0f);
    return vkeep(~transmits_all, ag_fresnel_dielectric(cosine, refracted_cosine, eta));
}

void ag_dielectric_eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                        ag_lobe_value *out) {
    const vmask crosses = next->z < 0.0f;
    const vfloat eta = query->eta, next_index = vselect(crosses, eta, vfloat_of(1.0f));
    const vvec3 sum = v3_add_scaled(query->given, *next, next_index);
    const vfloat per_length = 1.0f / v3_length(sum);
    const vvec3 half = v3_scale(sum, vmul_sign(per_length, sum.z));
    const vfloat cosine = v3_dot(query->given, half), next_cosine = vmul_sign(v3_dot(*next, half), next->z);
    const vmask valid = active & (cosine > 0.0f) & (next_cosine > 0.0f) & (half.z > 0.0f);
    ag_microfacet_terms terms;
    ag_microfacet_terms_at(lobe, query, next, &half, false, &terms);

    const vfloat reflected =
        reflectance(lobe, cosine, vselect(crosses, next_cosine, ag_refracted_cosine(cosine, eta)), eta);
    /* Equations 14 and 17 in one form: for reflection, cosine x next_cosine / length^2 is 1/4. */
    const vfloat backward = vselect(crosses, 1.0f - reflected, reflected) * terms.distribution * cosine *
                            next_cosine * vsquare(per_length);
    const vfloat forward = backward * vsquare(next_index);
    *out = (ag_lobe_value){v3_all(vkeep(valid, forward * terms.shadowing)),
                           vkeep(valid, forward * terms.visibility),
                           vkeep(valid, backward * terms.reverse_visibility)};
}

void ag_dielectric_sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                          ag_lobe_draw *out) {
    vvec3 numbers = *u;
    const vvec3 given = query->given, normal = ag_microfacet_sample(lobe, &given, false, active, &numbers);
    const vfloat eta = query->eta, cosine = v3_dot(given, normal),
                 refracted_cosine = ag_refracted_cosine(cosine, eta);
    const vmask crosses = numbers.z >= reflectance(lobe, cosine, refracted_cosine, eta);
    const vvec3 tangential = v3_sub(v3_scale(normal, cosine), given);
    /* Dividing by a small eta instead would magnify the rounding in its length. */
    const vvec3 refracted = v3_normalize(v3_add_scaled(tangential, normal, -refracted_cosine * eta));
    const vvec3 next = v3_select(crosses, refracted, ag_reflect(given, normal));
    *out = (ag_lobe_draw){next, (cosine > 0.0f) & ((next.z < 0.0f) == crosses),
                          ~ag_lobe_has(lobe, AG_TRAIT_SPREADS), v3_one()};
}
