/* Sampling visible microfacet normals. Each method works where the roughness is 1, and its normal, of any
 * length, is then stretched by alpha. */
#include "bsdf/microfacet/microfacet.h"

#include "base/simd/warp.h"

/* Giles 2010, "Approximating the erfinv function". */
static vfloat inverse_erf(vfloat x) {
    static const float CENTRE[] = {1.50140941f,     0.246640727f,   -0.00417768164f,
                                   -0.00125372503f, 0.00021858087f, -4.39150654e-6f,
                                   -3.5233877e-6f,  3.43273939e-7f, 2.81022636e-8f};
    static const float TAIL[] = {2.83297682f,    1.00167406f,     0.00943887047f,
                                 -0.0076224613f, 0.00573950773f,  -0.00367342844f,
                                 0.00134934322f, 0.000100950558f, -0.000200214257f};
    x = vclamp(x, -AG_BELOW_ONE, AG_BELOW_ONE);
    const vfloat w = -vlog((1.0f - x) * (1.0f + x));
    return x *
           vselect(w < 5.0f, vpolynomial(w - 2.5f, CENTRE, 9), vpolynomial(vsafe_sqrt(w) - 3.0f, TAIL, 9));
}

/* Dupuy and Benyoub 2023, "Sampling Visible GGX Normals with Spherical Caps". */
static vvec3 sample_smith_ggx(const vvec3 *view, vfloat bound, vvec2 u) {
    return v3_add(*view, ag_warp_to_cone(u, 1.0f + bound * view->z));
}

/* Across the view the slope is Gaussian. Along it, its distribution is inverted by Newton's method in terms
 * of erf(slope): Jakob 2014, "An Improved Visible Normal Sampling Routine for the Beckmann Distribution". */
static vvec3 sample_smith_beckmann(const vvec3 *view, vvec2 u) {
    enum { ITERATIONS = 4 };
    const vfloat sine = vsqrt(vsquare(view->x) + vsquare(view->y)), cosine = view->z;
    const vfloat cotangent = vat_most(cosine / sine, 9.0f), highest = verf(cotangent);
    const vfloat peak = sine / sqrtf(AG_PI), share = vclamp(u.x, 1e-6f, 1.0f - 1e-6f);
    const vfloat target = share * (cosine * (1.0f + highest) + peak * vexp(-cotangent * cotangent));
    vfloat guess = highest - (1.0f + highest) * verf(vsafe_sqrt(-vlog(share)));
    for (int i = 0; i < ITERATIONS; i++) {
        const vfloat slope = inverse_erf(guess);
        const vfloat excess = cosine * (1.0f + guess) + peak * vexp(-slope * slope) - target;
        guess =
            vmin(vat_least(guess - excess / vat_least(cosine - slope * sine, 1e-6f), -AG_BELOW_ONE), highest);
    }
    const vfloat along = inverse_erf(guess), across = inverse_erf(2.0f * u.y - 1.0f);
    const vvec2 azimuth = v2_select(sine > 1e-12f, (vvec2){view->x / sine, view->y / sine},
                                    (vvec2){vfloat_of(1.0f), vfloat_of(0.0f)});
    return (vvec3){azimuth.y * across - azimuth.x * along, -azimuth.y * along - azimuth.x * across,
                   vfloat_of(1.0f)};
}

/* (e^x - 1) / x */
static vfloat exp_ratio(vfloat x) {
    static const float SERIES[] = {1.0f, 1.0f / 2.0f, 1.0f / 6.0f, 1.0f / 24.0f, 1.0f / 120.0f};
    return vselect(x < 0.2f, vpolynomial(x, SERIES, 5), (vexp(x) - 1.0f) / x);
}

/* With density D z. A point of the disc gives x and y; its squared radius, which is uniform, gives z. */
static vvec3 sample_by_area(const ag_lobe *lobe, vvec2 u) {
    const vvec2 disc = ag_warp_to_disc(u);
    const vfloat radius2 = vat_most(vsquare(disc.x) + vsquare(disc.y), AG_BELOW_ONE);
    vvec3 normal = {disc.x, disc.y, 1.0f - radius2};
    if (lobe->any_flags & (AG_LOBE_BECKMANN | AG_LOBE_COSINE)) {
        vfloat ratio = ag_log_ratio(radius2, 1.0f - radius2);
        if (lobe->any_flags & AG_LOBE_COSINE)
            ratio = vselect(ag_lobe_has(lobe, AG_LOBE_COSINE),
                            ratio * exp_ratio(ratio * ag_stretched_sine2(lobe, &normal)), ratio);
        normal.z = vselect(ag_lobe_has(lobe, AG_LOBE_GGX), normal.z, 1.0f / ratio);
    }
    normal.z = vsqrt(normal.z);
    return normal;
}

/* Samples a cavity, then one of its two sides by the area that it shows: Heitz and d'Eon 2014, "Importance
 * Sampling Microfacet-Based BSDFs using the Distribution of Visible Normals". Only a side that shows less
 * than the other is ever given up for it, so most points stay stratified. */
static vvec3 sample_v_cavity(const ag_lobe *lobe, const vvec3 *view, vvec2 u, vfloat *u_side) {
    const vvec3 normal = sample_by_area(lobe, u);
    const vfloat pmf =
        vclamp(1.0f + (view->x * normal.x + view->y * normal.y) / (view->z * normal.z), 0.0f, 1.0f);
    const vmask other = *u_side >= pmf;
    *u_side = vat_most((*u_side - vkeep(other, pmf)) / vselect(other, 1.0f - pmf, pmf), AG_BELOW_ONE);
    return (vvec3){vmul_sign(normal.x, (vfloat)other), vmul_sign(normal.y, (vfloat)other), normal.z};
}

vvec3 ag_microfacet_sample(const ag_lobe *lobe, const vvec3 *given, bool reflects_only, vmask active,
                           vvec3 *u) {
    const vvec2 alpha = lobe->roughness, point = {u->x, u->y};
    const vmask rough = active & ag_lobe_has(lobe, AG_LOBE_NON_DELTA),
                smith = rough & ag_sampled_as_smith(lobe);
    const vmask v_cavity = rough & ~smith, ggx = smith & ag_lobe_has(lobe, AG_LOBE_GGX),
                beckmann = smith & ~ggx;
    const vvec3 up = v3_of((ag_vec3){0.0f, 0.0f, 1.0f});
    if (!vany(rough))
        return up;
    vvec3 view = {alpha.x * given->x, alpha.y * given->y, given->z}, normal = up;
    if (vany(v_cavity)) {
        vfloat u_side = u->z;
        normal = sample_v_cavity(lobe, &view, point, &u_side);
        u->z = vselect(v_cavity, u_side, u->z);
    }
    if (vany(smith))
        view = v3_normalize(view);
    if (vany(ggx))
        normal = v3_select(
            ggx,
            sample_smith_ggx(&view, reflects_only ? ag_ggx_reflection_bound(lobe, given) : vfloat_of(1.0f),
                             point),
            normal);
    if (vany(beckmann))
        normal = v3_select(beckmann, sample_smith_beckmann(&view, point), normal);
    return v3_select(rough, v3_normalize((vvec3){alpha.x * normal.x, alpha.y * normal.y, normal.z}), up);
}

void ag_microfacet_sample_reflection(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u,
                                     vmask active, ag_lobe_sample *out) {
    vvec3 numbers = *u;
    const vvec3 next =
        ag_reflect(query->given, ag_microfacet_sample(lobe, &query->given, true, active, &numbers));
    *out = (ag_lobe_sample){next, next.z > 0.0f, ~ag_lobe_has(lobe, AG_LOBE_NON_DELTA), v3_one()};
}
