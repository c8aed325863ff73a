/* Microfacet reflection with Fresnel's exact term, for a complex index in each channel. */
#include "bsdf/lobes/conductor.h"

#include "bsdf/core/class.h"
#include "bsdf/microfacet/fresnel.h"
#include "bsdf/microfacet/ggx_inputs.h"
#include "bsdf/microfacet/microfacet.h"

static const float MAX_REFLECTANCE = 0.9999f; /* 1 would take an infinite extinction. */

static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_lobe_record lobe = ag_make_ggx_lobe(
        state, AG_BSDF_CONDUCTOR, ag_alpha_range_of(&node->inputs.items[AG_METAL_ROUGHNESS]), weight.factor);
    return ag_add_lobe_group(state, weight, &lobe, 1, AG_BSDF_CONDUCTOR, node->inputs);
}

/* With an index of 1, the reflectance head on is k^2 / (4 + k^2). */
static vfloat extinction_for(vfloat reflectance) {
    reflectance = vclamp(reflectance, 0.0f, MAX_REFLECTANCE);
    return 2.0f * vsqrt(reflectance / (1.0f - reflectance));
}

void ag_read_metal(const ag_lobe_group *group, uint32_t first, vfloat eta, ag_lobe *lobe) {
    vrgb index = ag_read_input(group, first + AG_METAL_INDEX),
         extinction = ag_read_input(group, first + AG_METAL_EXTINCTION);
    const vmask by_reflectance = group->lanes & (index.x == AG_INDEX_BY_REFLECTANCE);
    if (vany(by_reflectance)) {
        const vrgb k = {extinction_for(extinction.x), extinction_for(extinction.y),
                        extinction_for(extinction.z)};
        index = v3_select(by_reflectance, v3_one(), index);
        extinction = v3_select(by_reflectance, k, extinction);
    }
    index = ag_clamp_color(v3_scale(index, 1.0f / eta), 1.0f / AG_MAX_ETA, AG_MAX_ETA);
    extinction = ag_clamp_color(v3_scale(extinction, 1.0f / eta), 0.0f, AG_MAX_ETA);
    ag_set_parameter(group, lobe, AG_INDEX_PARAMETER, index);
    ag_set_parameter(group, lobe, AG_EXTINCTION_PARAMETER, extinction);
}

static void read_inputs(const ag_lobe_group *group) {
    ag_read_roughness(group, AG_METAL_ROUGHNESS, group->lobes);
    ag_read_metal(group, 0, vfloat_of(1.0f), group->lobes);
}

vrgb ag_metal_reflectance(const ag_lobe *lobe, vfloat cosine) {
    const vrgb *eta = &lobe->parameters[AG_INDEX_PARAMETER], *k = &lobe->parameters[AG_EXTINCTION_PARAMETER];
    cosine = vclamp(cosine, 1e-6f, 1.0f);
    return (vrgb){ag_fresnel_conductor(cosine, eta->x, k->x), ag_fresnel_conductor(cosine, eta->y, k->y),
                  ag_fresnel_conductor(cosine, eta->z, k->z)};
}

static vrgb reflectance(const ag_lobe *lobe, vfloat cosine, vmask active) {
    const vmask finish = active & ag_lobe_has(lobe, AG_LOBE_FINISH);
    const vrgb metal = vany(active & ~finish) ? ag_metal_reflectance(lobe, cosine) : v3_zero();
    if (!vany(finish))
        return metal;
    const vfloat eta = lobe->parameters[AG_INDEX_PARAMETER].x;
    cosine = vclamp(cosine, 1e-6f, 1.0f);
    return v3_select(finish, v3_all(ag_fresnel_dielectric(cosine, ag_refracted_cosine(cosine, eta), eta)),
                     metal);
}

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    const vfloat cosine = ag_microfacet_eval_reflection(lobe, query, next, active, out);
    out->f = v3_keep(next->z > 0.0f, v3_mul(out->f, reflectance(lobe, cosine, active)));
}

static void sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                   ag_lobe_sample *out) {
    ag_microfacet_sample_reflection(lobe, query, u, active, out);
    out->delta_weight = reflectance(lobe, query->given.z, active & out->delta);
}

static vrgb estimate_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active) {
    const vfloat alpha = 0.5f * (lobe->roughness.x + lobe->roughness.y);
    return reflectance(lobe, ag_typical_cosine(alpha, query->given.z), active);
}

const ag_bsdf_class ag_conductor_class = {
    .flatten = flatten,
    .read_inputs = read_inputs,
    .flags = AG_LOBE_NON_DELTA,
    .eval = eval,
    .sample = sample,
    .albedo = estimate_albedo,
};
