/* The weighted sum of a point's lobes, in the shading frame. Private to src/bsdf. */
#ifndef AG_BSDF_MIXTURE_H
#define AG_BSDF_MIXTURE_H

#include "bsdf/lambert.h"

typedef struct ag_mixture {
    ag_lobe_query query;
    uint32_t any_traits; /* Of all its lobes. */
    uint32_t lobe_count; /* The most that a lane has, and at least 1. The arrays are not set beyond it. */
    vfloat chances[AG_MAX_LOBES];
    ag_lobe lobes[AG_MAX_LOBES];
} ag_mixture;

typedef struct ag_mixture_draw {
    ag_lobe_draw lobe; /* A delta's weight is complete but for the factor of the shading normal. */
    vmask refracts;
} ag_mixture_draw;

/* Sets the chances and any_traits from the rest. Returns the traits of each lane's lobes that are not black.
 */
vuint ag_mixture_prepare(ag_mixture *mixture);
/* f includes the factor for refraction. Inactive lanes give zeros. */
void ag_mixture_eval(const ag_mixture *mixture, const vvec3 *next, vmask active, ag_lobe_value *out);
void ag_mixture_sample(const ag_mixture *mixture, const vvec3 *u, vmask active, ag_mixture_draw *out);
vrgb ag_mixture_albedo(const ag_mixture *mixture);

/* Whether each lane of a first place holds a bare Lambert lobe, or none. */
AG_INLINE bool ag_lobe_is_lambert(const ag_lobe *first) {
    return !(first->any_traits & (AG_TRAIT_UNDER_FRESNEL | 1u << AG_LOBE_OREN_NAYAR));
}

/* There is nothing to mix then, so the caller may use that lobe directly, and need not prepare. */
AG_INLINE bool ag_mixture_is_lambert(const ag_mixture *mixture) {
    return mixture->lobe_count == 1 && ag_lobe_is_lambert(&mixture->lobes[0]);
}

AG_INLINE vuint ag_traits_unless_black(const ag_lobe *lobe) {
    return lobe->traits & (vuint)(v3_max(lobe->color) > 0.0f);
}

AG_INLINE vrgb ag_not_negative(vrgb color) {
    return (vrgb){vat_least(color.x, 0.0f), vat_least(color.y, 0.0f), vat_least(color.z, 0.0f)};
}

#endif
