/* Smooth and rough glass: Walter et al. 2007, "Microfacet Models for Refraction through Rough Surfaces".
 * Values are those for power; the squared ratio of indices that radiance gains is the caller's. */
#include "bsdf/core/class.h"
#include "bsdf/microfacet/fresnel.h"
#include "bsdf/microfacet/ggx_inputs.h"
#include "bsdf/microfacet/microfacet.h"

enum {
    FLAGS = AG_LOBE_NON_DELTA | AG_LOBE_TRANSMISSION | AG_LOBE_REFRACTS,
    NO_FRESNEL = AG_LOBE_VARIANT /* It reflects only when it cannot refract. */
};

static vfloat reflectance(const ag_lobe *lobe, vfloat cosine, vfloat refracted_cosine, vfloat eta) {
    const vmask transmits_all = ag_lobe_has(lobe, NO_FRESNEL) & (refracted_cosine > 0.0f);
    return vkeep(~transmits_all, ag_fresnel_dielectric(cosine, refracted_cosine, eta));
}

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    const vmask transmits = next->z < 0.0f;
    const vfloat eta = query->eta, next_index = vselect(transmits, eta, vfloat_of(1.0f));
    const vvec3 sum = v3_add_scaled(query->given, *next, next_index);
    const vfloat per_length = 1.0f / v3_length(sum);
    const vvec3 half = v3_scale(sum, vmul_sign(per_length, sum.z));
    const vfloat cosine = v3_dot(query->given, half), next_cosine = vmul_sign(v3_dot(*next, half), next->z);
    const vmask valid = active & (cosine > 0.0f) & (next_cosine > 0.0f) & (half.z > 0.0f);
    ag_microfacet_terms terms;
    ag_microfacet_terms_at(lobe, query, next, &half, false, &terms);

    const vfloat reflected =
        reflectance(lobe, cosine, vselect(transmits, next_cosine, ag_refracted_cosine(cosine, eta)), eta);
    /* Equations 14 and 17 in one form: for reflection, cosine x next_cosine / length^2 is 1/4. */
    const vfloat backward = vselect(transmits, 1.0f - reflected, reflected) * terms.distribution * cosine *
                            next_cosine * vsquare(per_length);
    const vfloat forward = backward * vsquare(next_index);
    *out = (ag_lobe_value){v3_all(vkeep(valid, forward * terms.shadowing)),
                           vkeep(valid, forward * terms.visibility),
                           vkeep(valid, backward * terms.reverse_visibility)};
}

static void sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                   ag_lobe_sample *out) {
    vvec3 numbers = *u;
    const vvec3 given = query->given, normal = ag_microfacet_sample(lobe, &given, false, active, &numbers);
    const vfloat eta = query->eta, cosine = v3_dot(given, normal),
                 refracted_cosine = ag_refracted_cosine(cosine, eta);
    const vmask transmits = numbers.z >= reflectance(lobe, cosine, refracted_cosine, eta);
    const vvec3 refracted = ag_refract(given, normal, cosine, refracted_cosine, eta);
    const vvec3 next = v3_select(transmits, refracted, ag_reflect(given, normal));
    *out = (ag_lobe_sample){next, (cosine > 0.0f) & ((next.z < 0.0f) == transmits),
                            ~ag_lobe_has(lobe, AG_LOBE_NON_DELTA), v3_one()};
}

const ag_bsdf_class ag_dielectric_class = {.flags = FLAGS, .eval = eval, .sample = sample};

/* A variant, not a kind of lobe, so that a packet with both runs the code once. */
static bool flatten_walter(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    ag_lobe_record lobe = ag_make_lobe(state, AG_BSDF_DIELECTRIC, node, AG_USES_MICROFACETS, weight.factor);
    lobe.flags |= NO_FRESNEL;
    return ag_add_lobe(state, weight, lobe);
}

const ag_bsdf_class ag_walter_class = {.flatten = flatten_walter, .flags = FLAGS};

static bool flatten_ggx(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_alpha_range range = ag_alpha_range_of(node->inputs.items);
    const ag_lobe_record lobe = ag_make_ggx_lobe(state, AG_BSDF_DIELECTRIC, range, weight.factor);
    return range.is_mapped ? ag_add_lobe_group(state, weight, &lobe, 1, AG_BSDF_GGX_DIELECTRIC, node->inputs)
                           : ag_add_lobe(state, weight, lobe);
}

static void read_ggx_inputs(const ag_lobe_group *group) {
    ag_read_roughness(group, 0, group->lobes);
}

const ag_bsdf_class ag_ggx_dielectric_class = {
    .flatten = flatten_ggx, .read_inputs = read_ggx_inputs, .flags = FLAGS};
