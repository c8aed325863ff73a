#include "bsdf/principled/glass.h"

#include "bsdf/core/adjoint.h"
#include "bsdf/principled/gloss.h"

void ag_set_glass(ag_glass *glass, const vrgb *color, const vrgb *tint, vfloat roughness, vfloat eta,
                  vmask active) {
    ag_lobe *lobe = &glass->lobe;
    lobe->flags = (vuint)active & (lobe->any_flags = AG_PRINCIPLED_MICROFACETS | AG_LOBE_REFRACTS);
    lobe->roughness = (vvec2){vsquare(roughness), vsquare(roughness)};
    ag_roughness_to_alpha(lobe, eta, active);
    glass->row = ag_albedo_row(vkeep(ag_lobe_has(lobe, AG_LOBE_NON_DELTA), roughness));
    glass->color = (vrgb){vsqrt(color->x), vsqrt(color->y), vsqrt(color->z)};
    const vfloat head_on = ag_fresnel_head_on(eta);
    const vrgb change = v3_sub(v3_all(head_on), ag_tint_reflectance(head_on, *tint));
    glass->transmittance = v3_add_scaled(v3_one(), change, 1.0f / (1.0f - head_on));
}

vrgb ag_glass_scale(const ag_glass *glass, const ag_albedo_tables *tables, vfloat cosine, vfloat eta,
                    vmask active) {
    const ag_table_place slice = ag_albedo_slice_of(eta);
    const vfloat albedo =
        ag_albedo(tables->glass, slice, glass->row, ag_albedo_column_at(cosine, eta), active);
    const vfloat mean = ag_mean_albedo(tables->glass, slice, glass->row, active);
    return ag_multiple_scattering(ag_later_bounces(glass->color, mean), albedo);
}

/* With t for `transmittance`, the tinted F is 1 - t (1 - F). */
vrgb ag_glass_tint(const ag_glass *glass, const ag_lobe_query *query, const vvec3 *next) {
    const vmask crosses = next->z < 0.0f;
    const vfloat cosine = 0.5f * v3_length(v3_add(query->given, *next));
    const vfloat fresnel = ag_fresnel_dielectric(cosine, ag_refracted_cosine(cosine, query->eta), query->eta);
    const vrgb reflected = v3_lerp(glass->transmittance, v3_one(), 1.0f / vat_least(fresnel, 1e-12f));
    const vrgb refracted =
        v3_scale(v3_mul(glass->color, glass->transmittance), ag_refraction_factor(query, crosses));
    return ag_clamp_color(v3_select(crosses, refracted, reflected), 0.0f, INFINITY);
}
