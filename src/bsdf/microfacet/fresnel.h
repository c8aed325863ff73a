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

#endif
