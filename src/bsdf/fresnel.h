/* Fresnel's reflectance for unpolarised light. Private to src/bsdf. `eta` is the index beyond the boundary
 * over the index before it, and cosines are above 0. */
#ifndef AG_BSDF_FRESNEL_H
#define AG_BSDF_FRESNEL_H

#include "bsdf/lobe.h"

/* Snell's law; 0 if the reflection is total. */
AG_INLINE vfloat ag_refracted_cosine(vfloat cosine, vfloat eta) {
    return vsafe_sqrt((eta - 1.0f) * (eta + 1.0f) + cosine * cosine) / eta;
}

AG_INLINE vfloat ag_fresnel_dielectric(vfloat cosine, vfloat refracted_cosine, vfloat eta) {
    const vfloat across = (cosine - eta * refracted_cosine) / (cosine + eta * refracted_cosine);
    const vfloat along = (eta * cosine - refracted_cosine) / (eta * cosine + refracted_cosine);
    return 0.5f * (across * across + along * along);
}

/* The product of the lobe's Fresnel steps; 1 in lanes that have none, but some lane must. `behind` marks
 * light that stays behind the surface. */
vfloat ag_fresnel_steps(const ag_lobe *lobe, const ag_materials *materials, vfloat cosine, vmask behind);

/* The same for a pair of directions, at their half vector. For a delta that is the normal. */
vfloat ag_fresnel_steps_between(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next,
                                bool delta);

#endif
