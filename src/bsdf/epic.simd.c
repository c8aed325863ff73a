/* The specular term of Karis 2013, "Real Shading in Unreal Engine 4": GGX, with Schlick's forms of Smith's
 * shadowing (k = alpha / 2) and of Fresnel's reflectance. It is sampled as a Smith GGX reflector. */
#include "bsdf/microfacet.h"

static vrgb schlick_reflectance(const ag_lobe *lobe, vfloat cosine) {
    const vfloat rest = vat_least(1.0f - cosine, 0.0f);
    return v3_lerp(lobe->normal_reflectance, v3_one(), vsquare(vsquare(rest)) * rest);
}

void ag_epic_eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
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

void ag_epic_sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                    ag_lobe_draw *out) {
    ag_torrance_sample(lobe, query, u, active, out);
    out->delta_weight = schlick_reflectance(lobe, query->given.z);
}

vrgb ag_epic_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active) {
    (void)active;
    return schlick_reflectance(lobe, ag_typical_cosine(lobe->roughness.x, query->given.z));
}
