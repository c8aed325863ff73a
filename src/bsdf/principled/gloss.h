/* Reflection at a rough dielectric, with the light that goes on beneath it: the coat, and the finish of the
 * base. Private to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_GLOSS_H
#define AG_BSDF_PRINCIPLED_GLOSS_H

#include "bsdf/core/flatten.h"
#include "bsdf/microfacet/fresnel.h"
#include "bsdf/microfacet/roughness.h"
#include "bsdf/principled/albedo.h"
#include "bsdf/principled/bearing.h"

typedef struct ag_reflector { /* Microfacets, and their place in the tables. */
    ag_lobe lobe;
    ag_table_place row;
    vfloat mean_albedo;
} ag_reflector;

/* `roughness` is the square root of the alphas' geometric mean. */
AG_INLINE void ag_set_reflector(ag_reflector *reflector, const ag_albedo_tables *tables, vvec2 alpha,
                                vfloat roughness, vmask active) {
    ag_lobe *lobe = &reflector->lobe;
    lobe->flags = (vuint)active & (lobe->any_flags = AG_PRINCIPLED_MICROFACETS);
    lobe->roughness = alpha;
    ag_roughness_to_alpha(lobe, vfloat_of(1.0f), active);
    reflector->row = ag_albedo_row(vkeep(ag_lobe_has(lobe, AG_LOBE_NON_DELTA), roughness));
    reflector->mean_albedo = ag_mean_albedo_in_slice(&tables->mirror, vuint_of(0), reflector->row, active);
}

typedef struct ag_reflector_response { /* To one direction, with no Fresnel term. */
    ag_table_place column;
    vfloat albedo;
} ag_reflector_response;

AG_INLINE ag_reflector_response ag_reflector_towards(const ag_reflector *reflector,
                                                     const ag_albedo_tables *tables, vfloat cosine,
                                                     vmask active) {
    const ag_table_place column = ag_albedo_column(cosine);
    return (ag_reflector_response){
        column, ag_albedo_in_slice(&tables->mirror, vuint_of(0), reflector->row, column, active)};
}

typedef struct ag_gloss {
    vfloat eta, head_on; /* The index and its own reflectance, which shape the rise towards the horizon. */
    vrgb reflectance;    /* Head on, after the tint. */
    vrgb later_bounces;
    ag_table_place slice;
} ag_gloss;

/* The index whose reflectance head on is 2 `level` times that of `eta`. */
AG_INLINE vfloat ag_eta_at_level(vfloat eta, vfloat level) {
    const vfloat root = vat_most(vabs(eta - 1.0f) / (eta + 1.0f) * vsafe_sqrt(2.0f * level),
                                 (AG_MAX_ETA - 1.0f) / (AG_MAX_ETA + 1.0f));
    const vfloat signed_root = vmul_sign(root, eta - 1.0f);
    return (1.0f + signed_root) / (1.0f - signed_root);
}

AG_INLINE vrgb ag_tint_reflectance(vfloat head_on, vrgb tint) {
    return ag_clamp_color(v3_scale(tint, head_on), 0.0f, 1.0f);
}

AG_INLINE void ag_set_gloss(ag_gloss *gloss, const ag_reflector *reflector, vfloat eta, vrgb tint) {
    gloss->eta = eta;
    gloss->head_on = ag_fresnel_head_on(eta);
    gloss->reflectance = ag_tint_reflectance(gloss->head_on, tint);
    gloss->slice = ag_albedo_slice_of(eta);
    const vfloat mean_rise = (ag_mean_fresnel(eta) - gloss->head_on) / (1.0f - gloss->head_on);
    gloss->later_bounces = ag_later_bounces(v3_lerp(gloss->reflectance, v3_one(), vat_least(mean_rise, 0.0f)),
                                            reflector->mean_albedo);
}

AG_INLINE vrgb ag_gloss_fresnel(const ag_gloss *gloss, vfloat cosine) {
    return v3_lerp(gloss->reflectance, v3_one(), ag_fresnel_rise(cosine, gloss->eta, gloss->head_on));
}

typedef struct ag_gloss_response {
    vrgb scale;  /* Of its single scattering. */
    vrgb albedo; /* With that scale. */
} ag_gloss_response;

/* `mirror` is the reflector's response to the same direction. */
AG_INLINE ag_gloss_response ag_gloss_towards(const ag_gloss *gloss, const ag_reflector *reflector,
                                             const ag_albedo_tables *tables, const ag_bearing *bearing,
                                             ag_reflector_response mirror, vmask active) {
    ag_table_place column = mirror.column;
    vfloat rescale = vfloat_of(1.0f);
    if (vany(active & (bearing->lifted | (gloss->eta < 1.0f)))) {
        const vfloat cosine = ag_mirror_cosine(bearing);
        column = ag_albedo_column_at(cosine, gloss->eta);
        rescale =
            vselect(bearing->lifted,
                    mirror.albedo / ag_reflector_towards(reflector, tables, cosine, active).albedo, rescale);
    }
    const vfloat grazing = vmin(
        rescale * ag_albedo(tables->grazing, gloss->slice, reflector->row, column, active), mirror.albedo);
    const vrgb scale = ag_multiple_scattering(gloss->later_bounces, mirror.albedo);
    return (ag_gloss_response){
        scale, v3_mul(v3_add_scaled(v3_all(grazing), gloss->reflectance, mirror.albedo - grazing), scale)};
}

#endif
