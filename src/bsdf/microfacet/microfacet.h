/* Distributions of microfacet normals, their shadowing, and sampling the normals that a direction sees.
 * Private to src/bsdf. Only lanes whose lobe has microfacets and is no delta give meaningful results. */
#ifndef AG_BSDF_MICROFACET_MICROFACET_H
#define AG_BSDF_MICROFACET_MICROFACET_H

#include "bsdf/core/lobe.h"

typedef struct ag_microfacet_terms {
    vfloat distribution; /* D */
    vfloat shadowing;    /* G / |given.z next.z| */
    /* ag_microfacet_sample samples the normal from `given` with density D |given . normal| times this. */
    vfloat visibility;
    vfloat reverse_visibility; /* The same from `next`, if the query asks for reverse pdfs. */
} ag_microfacet_terms;

/* `normal` has z > 0, and each direction must be on the side of it that it is on of the surface. With
 * `reflects_only`, normals that would reflect into the surface may be left out of the densities. */
void ag_microfacet_terms_at(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next,
                            const vvec3 *normal, bool reflects_only, ag_microfacet_terms *out);

/* Deltas get the surface's own normal. Leaves u->z uniform, and independent of the result. */
vvec3 ag_microfacet_sample(const ag_lobe *lobe, const vvec3 *given, bool reflects_only, vmask active,
                           vvec3 *u);

/* f cos / pdf for a sampled normal, but for Fresnel's term. */
static inline vfloat ag_unshadowed(const ag_lobe *lobe, const ag_lobe_query *query, vvec3 next,
                                   const vvec3 *normal, bool reflects_only) {
    ag_microfacet_terms terms;
    ag_microfacet_terms_at(lobe, query, &next, normal, reflects_only, &terms);
    return terms.shadowing * vabs(next.z) / terms.visibility;
}

/* Mirrors `given` in a sampled normal. A delta's weight is 1. */
ag_lobe_sample_fn ag_microfacet_sample_reflection;

/* D G / (4 cos cos), and its pdfs. Returns the cosine between `given` and the microfacet. */
AG_INLINE vfloat ag_microfacet_eval_reflection(const ag_lobe *lobe, const ag_lobe_query *query,
                                               const vvec3 *next, vmask active, ag_lobe_value *out) {
    ag_microfacet_terms terms;
    const vvec3 half = v3_normalize(v3_add(query->given, *next));
    const vmask reflects = active & (next->z > 0.0f);
    ag_microfacet_terms_at(lobe, query, next, &half, true, &terms);
    const vfloat density = 0.25f * terms.distribution;
    *out = (ag_lobe_value){v3_all(vkeep(reflects, density * terms.shadowing)),
                           vkeep(reflects, density * terms.visibility),
                           vkeep(reflects, density * terms.reverse_visibility)};
    return v3_dot(query->given, half);
}

AG_INLINE vvec3 ag_reflect(vvec3 direction, vvec3 normal) {
    return v3_sub(v3_scale(normal, 2.0f * v3_dot(direction, normal)), direction);
}

/* Dividing by a small eta, instead of normalising, would magnify the rounding in its length. */
AG_INLINE vvec3 ag_refract(vvec3 direction, vvec3 normal, vfloat cosine, vfloat refracted_cosine,
                           vfloat eta) {
    const vvec3 tangential = v3_sub(v3_scale(normal, cosine), direction);
    return v3_normalize(v3_add_scaled(tangential, normal, -refracted_cosine * eta));
}

/* Roughly the cosine between a direction and the microfacets that it sees. */
AG_INLINE vfloat ag_typical_cosine(vfloat alpha, vfloat cosine) {
    return vat_most(vsqrt(cosine * cosine + 0.5f * alpha * alpha), 1.0f);
}

/* The squared length of a direction's x and y, where the microfacets have unit roughness. */
AG_INLINE vfloat ag_stretched_sine2(const ag_lobe *lobe, const vvec3 *direction) {
    return vsquare(lobe->roughness.x * direction->x) + vsquare(lobe->roughness.y * direction->y);
}

/* GGX normals beyond this share of the cap's lower part reflect into the surface: k in Eto and Tokuyoshi
 * 2023, "Bounded VNDF Sampling for Smith-GGX Reflections". */
AG_INLINE vfloat ag_ggx_reflection_bound(const ag_lobe *lobe, const vvec3 *direction) {
    const vfloat alpha2 = vsquare(vat_most(vmin(lobe->roughness.x, lobe->roughness.y), 1.0f));
    const vfloat s2 = vsquare(1.0f + vsqrt(vsquare(direction->x) + vsquare(direction->y)));
    return (1.0f - alpha2) * s2 / (s2 + alpha2 * vsquare(direction->z));
}

/* -log(1 - x) / x, given x and 1 - x, with no loss of digits near 0. */
vfloat ag_log_ratio(vfloat x, vfloat one_minus_x);

/* Lanes whose normals are sampled as Smith's model sees them. The others, cosine lobes among them, are
 * sampled as V-cavities see them, which works for any distribution. */
AG_INLINE vmask ag_sampled_as_smith(const ag_lobe *lobe) {
    return (lobe->flags & (uint32_t)(AG_LOBE_SMITH | AG_LOBE_COSINE)) == (uint32_t)AG_LOBE_SMITH;
}

#endif
