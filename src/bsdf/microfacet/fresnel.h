/* Fresnel's reflectance for unpolarised light. Private to src/bsdf. `eta` is the index beyond the boundary
 * over the index before it, and cosines are above 0. */
#ifndef AG_BSDF_MICROFACET_FRESNEL_H
#define AG_BSDF_MICROFACET_FRESNEL_H

#include "base/simd/lane_vec.h"

/* Snell's law; 0 if the reflection is total. */
AG_INLINE vfloat ag_refracted_cosine(vfloat cosine, vfloat eta) {
    return vsafe_sqrt((eta - 1.0f) * (eta + 1.0f) + cosine * cosine) / eta;
}

AG_INLINE vfloat ag_fresnel_dielectric(vfloat cosine, vfloat refracted_cosine, vfloat eta) {
    const vfloat across = (cosine - eta * refracted_cosine) / (cosine + eta * refracted_cosine);
    const vfloat along = (eta * cosine - refracted_cosine) / (eta * cosine + refracted_cosine);
    return 0.5f * (across * across + along * along);
}

AG_INLINE vfloat ag_fresnel_head_on(vfloat eta) {
    return vsquare((eta - 1.0f) / (eta + 1.0f));
}

/* How far a dielectric's reflectance has risen from `head_on` towards 1. */
AG_INLINE vfloat ag_fresnel_rise(vfloat cosine, vfloat eta, vfloat head_on) {
    const vfloat fresnel = ag_fresnel_dielectric(cosine, ag_refracted_cosine(cosine, eta), eta);
    return vclamp((fresnel - head_on) / (1.0f - head_on), 0.0f, 1.0f);
}

/* A dielectric's reflectance for diffuse light, as fitted by Kulla and Conty 2017, "Revisiting Physically
 * Based Shading at Imageworks". From the denser side, eta^2 times as much gets through. */
AG_INLINE vfloat ag_mean_fresnel(vfloat eta) {
    const vfloat more = vat_least(eta, 1.0f), less = vat_most(eta, 1.0f);
    const vfloat entering = (more - less) / (4.08567f * less + 1.00071f * more);
    return 1.0f - less * less * (1.0f - entering);
}

/* With the complex index eta + i k, the refracted wave has eta cos = a + i b. Born and Wolf, "Principles of
 * Optics", in the chapter on metals. */
static inline vfloat ag_fresnel_conductor(vfloat cosine, vfloat eta, vfloat k) {
    const vfloat cosine2 = cosine * cosine, sine2 = 1.0f - cosine2, real = eta * eta - k * k - sine2;
    const vfloat norm = vsqrt(real * real + 4.0f * vsquare(eta * k)); /* a^2 + b^2 */
    const vfloat mixed = 2.0f * cosine * vsafe_sqrt(0.5f * (norm + real));
    const vfloat across = (norm + cosine2 - mixed) / (norm + cosine2 + mixed);
    const vfloat even = norm * cosine2 + sine2 * sine2;
    return vclamp(0.5f * across * (1.0f + (even - mixed * sine2) / (even + mixed * sine2)), 0.0f, 1.0f);
}

/* A metal as artists give it: Schlick's curve less edge x cos (1 - cos)^6, which dips most at 82 degrees,
 * where the cosine is 1/7. Kutz, Hasan and Edmondson 2021, "Novel aspects of the Adobe Standard Material". */
AG_INLINE vrgb ag_fresnel_f82(vfloat cosine, vrgb head_on, vrgb edge) {
    const vfloat rest = vat_least(1.0f - cosine, 0.0f), rise = vsquare(vsquare(rest)) * rest;
    const vrgb fresnel = v3_add_scaled(v3_lerp(head_on, v3_one(), rise), edge, -cosine * rise * rest);
    return (vrgb){vat_least(fresnel.x, 0.0f), vat_least(fresnel.y, 0.0f), vat_least(fresnel.z, 0.0f)};
}

/* The `edge` that multiplies the reflectance at 82 degrees by `tint`. */
AG_INLINE vrgb ag_f82_edge(vrgb head_on, vrgb tint) {
    const float rest = 6.0f / 7.0f, rise = rest * rest * rest * rest * rest;
    const vrgb schlick = v3_lerp(head_on, v3_one(), vfloat_of(rise));
    return v3_scale(v3_mul(schlick, v3_sub(v3_one(), tint)), vfloat_of(7.0f / (rise * rest)));
}

/* Its integral with the weight 2 cos. */
AG_INLINE vrgb ag_mean_f82(vrgb head_on, vrgb edge) {
    return v3_add_scaled(v3_lerp(head_on, v3_one(), vfloat_of(1.0f / 21.0f)), edge,
                         vfloat_of(-1.0f / 126.0f));
}

#endif
