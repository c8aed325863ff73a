/* Karis 2013, "Real Shading in Unreal Engine 4": a Lambert lobe, and a specular one of this kind. That is
 * GGX, with Schlick's forms of Smith's shadowing (k = alpha / 2) and of Fresnel's reflectance. It is sampled
 * as a Smith GGX reflector. */
#include "bsdf/core/class.h"
#include "bsdf/microfacet/microfacet.h"

enum { DIFFUSE, SPECULAR, LOBE_COUNT };
enum { NORMAL_REFLECTANCE }; /* The specular lobe's parameter. */

static const float DIELECTRIC_REFLECTANCE = 0.04f;

/* The specular lobe needs the bare albedo, so the diffuse one gets the factor only in read_inputs. */
static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_lobe_record lobes[LOBE_COUNT] = {
        [DIFFUSE] = ag_make_lobe(state, AG_BSDF_LAMBERT, node, AG_USES_ALBEDO, 1.0f),
        [SPECULAR] = ag_make_lobe(state, AG_BSDF_EPIC, node, AG_USES_ROUGHNESS, weight.factor)};
    return ag_add_lobe_group(state, weight, lobes, LOBE_COUNT, AG_BSDF_EPIC,
                             (ag_input_list){&node->metalness, 1});
}

/* Splits the albedo between the two lobes by the metalness. */
static void read_inputs(const ag_lobe_group *group) {
    ag_lobe *diffuse = &group->lobes[DIFFUSE], *specular = &group->lobes[SPECULAR];
    const vfloat metalness = vclamp(ag_read_input(group, 0).x, 0.0f, 1.0f), factor = specular->color.x;
    const vrgb albedo = diffuse->color;
    const vrgb reflectance = v3_lerp(v3_all(vfloat_of(DIELECTRIC_REFLECTANCE)), albedo, metalness);
    diffuse->color = v3_select(group->lanes, v3_scale(albedo, factor * (1.0f - metalness)), albedo);
    ag_set_parameter(group, specular, NORMAL_REFLECTANCE, reflectance);
}

static vrgb schlick_reflectance(const ag_lobe *lobe, vfloat cosine) {
    const vfloat rest = vat_least(1.0f - cosine, 0.0f);
    return v3_lerp(lobe->parameters[NORMAL_REFLECTANCE], v3_one(), vsquare(vsquare(rest)) * rest);
}

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    ag_microfacet_terms terms;
    const vvec3 *given = &query->given, half = v3_normalize(v3_add(*given, *next));
    const vmask reflects = active & (next->z > 0.0f);
    ag_microfacet_terms_at(lobe, query, next, &half, true, &terms);
    const vfloat density = 0.25f * terms.distribution, k = 0.5f * lobe->roughness.x;
    const vfloat f = density / ((given->z * (1.0f - k) + k) * (next->z * (1.0f - k) + k));
    *out = (ag_lobe_value){v3_keep(reflects, v3_scale(schlick_reflectance(lobe, v3_dot(*given, half)), f)),
                           vkeep(reflects, density * terms.visibility),
                           vkeep(reflects, density * terms.reverse_visibility)};
}

static void sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                   ag_lobe_sample *out) {
    ag_microfacet_sample_reflection(lobe, query, u, active, out);
    out->delta_weight = schlick_reflectance(lobe, query->given.z);
}

static vrgb estimate_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active) {
    (void)active;
    return schlick_reflectance(lobe, ag_typical_cosine(lobe->roughness.x, query->given.z));
}

const ag_bsdf_class ag_epic_class = {
    .flatten = flatten,
    .read_inputs = read_inputs,
    .flags = AG_LOBE_NON_DELTA | AG_LOBE_GGX | AG_LOBE_SMITH | AG_LOBE_SQUARED_ROUGHNESS,
    .eval = eval,
    .sample = sample,
    .albedo = estimate_albedo,
};
