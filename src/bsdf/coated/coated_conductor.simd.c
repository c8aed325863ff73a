/* A metal under a coat. Its lobe is the glossy one of bsdf/coated/coat_table.h. */
#include "bsdf/coated/coated.h"
#include "bsdf/core/class.h"
#include "bsdf/core/shading_frame.h"
#include "bsdf/lobes/conductor.h"
#include "bsdf/microfacet/microfacet.h"

enum { DIFFUSE, GLOSSY, BASE_COUNT };

static const float TRAPPED_COSINE = 0.7f; /* Typical of light that goes to and fro under the coat. */

static ag_vec2 widened_alpha_of(const ag_coat *coat) {
    const vvec2 alpha = ag_widened_alpha(v2_of(coat->metal_alpha), v2_of(coat->alpha), vfloat_of(coat->eta));
    return (ag_vec2){alpha.x[0], alpha.y[0]};
}

static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_alpha_range metal =
        ag_alpha_range_of(&node->inputs.items[AG_COAT_INPUT_COUNT + AG_METAL_ROUGHNESS]);
    const ag_coat_range range = ag_coat_range_of(node, &metal);
    const ag_alpha_range widened = {widened_alpha_of(&range.smoothest), widened_alpha_of(&range.roughest),
                                    metal.is_mapped || range.alpha.is_mapped};
    const ag_lobe_record base[BASE_COUNT] = {
        [DIFFUSE] = ag_make_lobe(state, AG_BSDF_COATED_DIFFUSE, node, 0, weight.factor),
        [GLOSSY] = ag_make_ggx_lobe(state, AG_BSDF_COATED_CONDUCTOR, widened, weight.factor)};
    return ag_add_coated_group(state, node, weight, &range, base, BASE_COUNT);
}

/* Diffuse light has met the metal at least twice. The table holds it for a reflectance of 1. */
static vrgb diffuse_color(const ag_lobe *glossy, const ag_coat_point *coat) {
    const vrgb metal = ag_metal_reflectance(glossy, vfloat_of(TRAPPED_COSINE));
    const vint terms = vselect_int(coat->bounces > 1, coat->bounces - 1, vint_of(1));
    const vrgb later = ag_geometric_sum(v3_scale(metal, coat->ratio), terms);
    return v3_scale(v3_mul(v3_mul(metal, metal), later),
                    coat->factor / ag_geometric_sum(v3_all(coat->ratio), terms).x);
}

static void read_inputs(const ag_lobe_group *group) {
    ag_lobe *diffuse = &group->lobes[DIFFUSE], *glossy = &group->lobes[GLOSSY];
    const ag_coat_point coat = ag_read_coat(group, true);
    if (vany(coat.is_mapped))
        ag_set_alpha(glossy, ag_widened_alpha(coat.metal_alpha, coat.alpha, coat.eta), coat.eta,
                     coat.is_mapped);
    ag_read_metal(group, AG_COAT_INPUT_COUNT, coat.eta, glossy);
    ag_set_parameter(group, glossy, AG_COAT_PARAMETER,
                     (vrgb){(vfloat)coat.row.index, coat.row.fraction, coat.eta});
    const vrgb color = v3_keep(ag_lobe_has(glossy, AG_LOBE_NON_DELTA), diffuse_color(glossy, &coat));
    diffuse->color = v3_select(group->lanes, color, diffuse->color);
}

AG_INLINE vfloat eta_of(const ag_lobe *lobe) {
    return lobe->parameters[AG_COAT_PARAMETER].z;
}

/* F / (1 - F r) */
static vrgb with_returns(const ag_lobe *lobe, vfloat metal_cosine, vfloat returning) {
    const vrgb f = ag_metal_reflectance(lobe, metal_cosine), left = v3_add_scaled(v3_one(), f, -returning);
    return (vrgb){f.x / left.x, f.y / left.y, f.z / left.z};
}

/* All of the lobe but its microfacets, between directions outside that have these cosines. */
static vrgb reflectance(const ag_lobe *lobe, const ag_lobe_query *query, vfloat next_cosine,
                        vfloat metal_cosine, vmask active) {
    const ag_table_place given = ag_coat_column(query->given.z), next = ag_coat_column(next_cosine);
    const vfloat returning = 0.5f * (ag_coat_curve_of(lobe, query, AG_COAT_RETURN, given, active) +
                                     ag_coat_curve_of(lobe, query, AG_COAT_RETURN, next, active));
    return v3_scale(with_returns(lobe, metal_cosine, returning),
                    ag_coat_curve_of(lobe, query, AG_COAT_GLOSSY, given, active) *
                        ag_coat_curve_of(lobe, query, AG_COAT_GLOSSY, next, active));
}

/* Refraction keeps eta^2 cos d(omega), which gives the pdfs outside. */
static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    const vfloat eta = eta_of(lobe), per_eta2 = 1.0f / vsquare(eta);
    ag_lobe_query inner = *query;
    inner.given = ag_refract_flat(query->given, eta);
    const vvec3 inner_next = ag_refract_flat(*next, eta);
    active &= (next->z > 0.0f) & (vmin(inner.given.z, inner_next.z) > AG_MIN_COSINE);
    const vfloat cosine = ag_microfacet_eval_reflection(lobe, &inner, &inner_next, active, out);
    *out = (ag_lobe_value){
        v3_keep(active, v3_scale(reflectance(lobe, query, next->z, cosine, active), out->f.x * per_eta2)),
        vkeep(active, out->pdf_w * per_eta2 * next->z / inner_next.z),
        vkeep(active, out->reverse_pdf_w * per_eta2 * query->given.z / inner.given.z)};
}

static void sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                   ag_lobe_sample *out) {
    const vvec3 given = query->given;
    ag_lobe_query inner = *query;
    inner.given = ag_refract_flat(given, eta_of(lobe));
    ag_microfacet_sample_reflection(lobe, &inner, u, active, out);
    out->next = v3_select(out->delta, (vvec3){-given.x, -given.y, given.z},
                          ag_refract_flat(out->next, 1.0f / eta_of(lobe)));
    out->valid &= (inner.given.z > 0.0f) & (out->next.z > 0.0f);
    if (vany(active & out->delta))
        out->delta_weight = reflectance(lobe, query, given.z, inner.given.z, active);
}

static vrgb estimate_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active) {
    const ag_table_place column = ag_coat_column(query->given.z);
    const vfloat returning = ag_coat_curve_of(lobe, query, AG_COAT_RETURN, column, active);
    return v3_scale(with_returns(lobe, ag_refracted_cosine(query->given.z, eta_of(lobe)), returning),
                    (1.0f - returning) *
                        ag_coat_curve_of(lobe, query, AG_COAT_GLOSSY_ALBEDO, column, active));
}

const ag_bsdf_class ag_coated_conductor_class = {
    .flatten = flatten,
    .read_inputs = read_inputs,
    .flags = AG_LOBE_NON_DELTA,
    .eval = eval,
    .sample = sample,
    .albedo = estimate_albedo,
};
