#include "bsdf/microfacet/roughness.h"

/* Rounding in a half vector is about 1e-7; a lobe must be much wider than that, or be a delta. */
static const float MIN_ALPHA = 1e-4f;

/* Refraction narrows a lobe, and magnifies rounding, by the difference between the indices. */
void ag_roughness_to_alpha(ag_lobe *lobe, vfloat eta, vmask active) {
    vvec2 alpha = lobe->roughness;
    vfloat least = vfloat_of(MIN_ALPHA);
    if (lobe->any_flags & AG_LOBE_SQUARED_ROUGHNESS) {
        const vfloat squared = vsquare(vclamp(alpha.x, 0.0f, 1.0f));
        alpha = v2_select(ag_lobe_has(lobe, AG_LOBE_SQUARED_ROUGHNESS), (vvec2){squared, squared}, alpha);
    }
    if (lobe->any_flags & AG_LOBE_REFRACTS)
        least = vmax(least, vkeep(ag_lobe_has(lobe, AG_LOBE_REFRACTS), 0.1f * least / vabs(eta - 1.0f)));
    const vfloat most = vselect(ag_lobe_has(lobe, AG_LOBE_COSINE), vfloat_of(1.0f), vfloat_of(AG_MAX_ALPHA));
    const vmask microfacets = active & ag_lobe_has(lobe, AG_LOBE_MICROFACETS);
    const vmask smooth = microfacets & ~(vmin(vmax(alpha.x, alpha.y), most) >= least);
    alpha = (vvec2){vkeep(~smooth, vmin(vmax(alpha.x, least), most)),
                    vkeep(~smooth, vmin(vmax(alpha.y, least), most))};
    lobe->roughness = v2_select(microfacets, alpha, lobe->roughness);
    if (vany(smooth))
        ag_lobe_set_flags(lobe, lobe->flags &
                                    ~((vuint)smooth & (uint32_t)(AG_LOBE_NON_DELTA | AG_LOBE_TRANSMISSION)));
}

void ag_record_roughness_to_alpha(ag_lobe_record *record, float eta) {
    ag_lobe lobe = {.roughness = {vfloat_of(record->roughness.x), vfloat_of(record->roughness.y)}};
    ag_lobe_set_flags(&lobe, vuint_of(record->flags));
    ag_roughness_to_alpha(&lobe, vfloat_of(eta), vmask_of(true));
    record->roughness = (ag_vec2){lobe.roughness.x[0], lobe.roughness.y[0]};
    record->flags = lobe.flags[0];
}
