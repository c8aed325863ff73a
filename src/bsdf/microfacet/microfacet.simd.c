/* Distributions and shadowing. The notation is that of Heitz 2014, "Understanding the Masking-Shadowing
 * Function in Microfacet-Based BRDFs". */
#include "bsdf/microfacet/microfacet.h"

#include "base/simd/lane_math.h"

vfloat ag_log_ratio(vfloat x, vfloat one_minus_x) {
    static const float SERIES[] = {1.0f, 1.0f / 2.0f, 1.0f / 3.0f, 1.0f / 4.0f, 1.0f / 5.0f};
    return vselect(x < 0.05f, vpolynomial(x, SERIES, 5), -vlog(one_minus_x) / x);
}

/* The cosine lobe is Ashikhmin and Shirley's, with the exponents 2 / alpha^2 - 2. */
AG_INLINE vfloat distribution(const ag_lobe *lobe, const vvec3 *normal) {
    const vvec2 alpha = lobe->roughness;
    const vfloat per_area = 1.0f / (alpha.x * alpha.y), cosine2 = vsquare(normal->z);
    const vfloat scaled_sine2 =
        vsquare(normal->x * alpha.y * per_area) + vsquare(normal->y * alpha.x * per_area);
    vfloat shape = 1.0f / vsquare(scaled_sine2 + cosine2);
    if (lobe->any_flags & AG_LOBE_BECKMANN) {
        const vfloat secant2 = 1.0f / vat_least(cosine2, 1e-12f);
        shape = vselect(ag_lobe_has(lobe, AG_LOBE_BECKMANN), vexp(-scaled_sine2 * secant2) * vsquare(secant2),
                        shape);
    }
    if (lobe->any_flags & AG_LOBE_COSINE) {
        const vfloat sine2 = vsquare(normal->x) + vsquare(normal->y);
        shape = vselect(ag_lobe_has(lobe, AG_LOBE_COSINE),
                        vexp((sine2 - scaled_sine2) * ag_log_ratio(sine2, cosine2)), shape);
    }
    return shape * per_area * AG_INV_PI;
}

/* The area that the microfacets facing a direction show to it, |z| (1 + Lambda).
 *
 * Lambda has no closed form for the cosine lobe, which is Beckmann's as alpha goes to 0 and is GGX at 1. The
 * blend by alpha^2 is exact at both ends and shadows a little too much between, so it gains no energy. */
AG_INLINE vfloat smith_area(const ag_lobe *lobe, const vvec3 *direction) {
    const vfloat z = vabs(direction->z), sine2 = ag_stretched_sine2(lobe, direction);
    const vfloat ggx = 0.5f * (z + vsqrt(sine2 + z * z));
    if (!(lobe->any_flags & (AG_LOBE_BECKMANN | AG_LOBE_COSINE)))
        return ggx;
    const vfloat sine = vsqrt(sine2), cotangent = vat_most(z / sine, 9.0f);
    const vfloat beckmann =
        0.5f * (z * (1.0f + verf(cotangent)) + sine * vexp(-cotangent * cotangent) / sqrtf(AG_PI));
    const vfloat blend =
        vkeep(ag_lobe_has(lobe, AG_LOBE_COSINE), vsquare(vmax(lobe->roughness.x, lobe->roughness.y)));
    return vselect(ag_lobe_has(lobe, AG_LOBE_GGX), ggx, vlerp(beckmann, ggx, blend));
}

AG_INLINE vfloat smith_visibility(const ag_lobe *lobe, const vvec3 *direction, vfloat area,
                                  bool reflects_only) {
    const vmask bounded = ag_lobe_has(lobe, AG_LOBE_GGX) & vmask_of(reflects_only);
    return 1.0f /
           (area - vkeep(bounded, 0.5f * direction->z * (1.0f - ag_ggx_reflection_bound(lobe, direction))));
}

/* G1 */
AG_INLINE vfloat v_cavity_masking(const vvec3 *direction, const vvec3 *normal) {
    return vat_most(2.0f * normal->z * vabs(direction->z / v3_dot(*direction, *normal)), 1.0f);
}

AG_INLINE void set_v_cavity_terms(const vvec3 *given, const vvec3 *next, const vvec3 *normal,
                                  ag_microfacet_terms *out) {
    const vfloat seen = v_cavity_masking(given, normal), lit = v_cavity_masking(next, normal);
    const vfloat both = vselect(next->z > 0.0f, vmin(seen, lit), vat_least(seen + lit - 1.0f, 0.0f));
    const vfloat per_cosines = 1.0f / (given->z * vabs(next->z));
    out->shadowing = both * per_cosines;
    out->visibility = seen * vabs(next->z) * per_cosines;
    out->reverse_visibility = lit * given->z * per_cosines;
}

void ag_microfacet_terms_at(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next,
                            const vvec3 *normal, bool reflects_only, ag_microfacet_terms *out) {
    const vvec3 *given = &query->given;
    *out = (ag_microfacet_terms){.distribution = distribution(lobe, normal)};
    if (lobe->any_flags & (AG_LOBE_V_CAVITY | AG_LOBE_COSINE))
        set_v_cavity_terms(given, next, normal, out);
    if (!(lobe->any_flags & AG_LOBE_SMITH))
        return;
    const vfloat given_area = smith_area(lobe, given), next_area = smith_area(lobe, next);
    const vmask sampled = ag_sampled_as_smith(lobe);
    out->shadowing =
        vselect(ag_lobe_has(lobe, AG_LOBE_SMITH), 1.0f / (given_area * next_area), out->shadowing);
    if (lobe->any_flags & AG_LOBE_CORRELATED) /* G = 1 / (1 + Lambda(given) + Lambda(next)), equation 99. */
        out->shadowing = vselect(ag_lobe_has(lobe, AG_LOBE_CORRELATED),
                                 1.0f / (given_area * vabs(next->z) + (next_area - vabs(next->z)) * given->z),
                                 out->shadowing);
    out->visibility =
        vselect(sampled, smith_visibility(lobe, given, given_area, reflects_only), out->visibility);
    if (query->with_reverse_pdf)
        out->reverse_visibility =
            vselect(sampled, smith_visibility(lobe, next, next_area, reflects_only), out->reverse_visibility);
}
