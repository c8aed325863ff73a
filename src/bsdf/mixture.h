/* The weighted sum of a point's lobes, in the shading frame. Private to src/bsdf.
 *
 * Most packets hold little but Lambert lobes, and the inline functions take short cuts for those. A short cut
 * gives the same bits as the general function. */
#ifndef AG_BSDF_MIXTURE_H
#define AG_BSDF_MIXTURE_H

#include "bsdf/lambert.h"

typedef struct ag_mixture {
    ag_lobe_query query;
    bool only_lambert_spreads;   /* The first place is bare Lambert, and the others are deltas. */
    bool reverse_chances_differ; /* Reverse pdfs are wanted, and the chances depend on the direction. */
    uint32_t lobe_count; /* The most that a lane has, and at least 1. The arrays are not set beyond it. */
    vfloat chances[AG_MAX_LOBES];
    ag_lobe lobes[AG_MAX_LOBES];
} ag_mixture;

typedef struct ag_mixture_draw {
    ag_lobe_draw lobe; /* A delta's weight is complete but for the factor of the shading normal. */
    vmask refracts;
} ag_mixture_draw;

/* The general forms of the inline functions below. */
vuint ag_mixture_prepare_any(ag_mixture *mixture);
void ag_mixture_eval_any(const ag_mixture *mixture, const vvec3 *next, vmask active, ag_lobe_value *out);
void ag_mixture_sample_any(const ag_mixture *mixture, const vvec3 *u, vmask active, ag_mixture_draw *out);

vrgb ag_mixture_albedo(const ag_mixture *mixture);

/* Whether each lane of a first place holds a bare Lambert lobe, or none. */
AG_INLINE bool ag_lobe_is_lambert(const ag_lobe *first) {
    return !(first->any_traits & (AG_TRAIT_UNDER_FRESNEL | 1u << AG_LOBE_OREN_NAYAR));
}

AG_INLINE bool ag_mixture_is_lambert(const ag_mixture *mixture) {
    return mixture->lobe_count == 1 && ag_lobe_is_lambert(&mixture->lobes[0]);
}

AG_INLINE vuint ag_traits_unless_black(const ag_lobe *lobe) {
    return lobe->traits & (vuint)(v3_max(lobe->color) > 0.0f);
}

AG_INLINE vrgb ag_not_negative(vrgb color) {
    return (vrgb){vat_least(color.x, 0.0f), vat_least(color.y, 0.0f), vat_least(color.z, 0.0f)};
}

/* Needs the lobes, their count and the query, and sets the rest. Returns the traits of each lane's lobes that
 * are not black. */
AG_INLINE vuint ag_mixture_prepare(ag_mixture *mixture) {
    if (!ag_mixture_is_lambert(mixture))
        return ag_mixture_prepare_any(mixture);
    mixture->only_lambert_spreads = true;
    mixture->reverse_chances_differ = false;
    mixture->chances[0] = vfloat_of(1.0f);
    return ag_traits_unless_black(&mixture->lobes[0]);
}

/* What a first place of bare Lambert lobes adds to the sum. */
AG_INLINE ag_lobe_value ag_mixture_lambert_term(const ag_mixture *mixture, vvec3 next, vfloat reverse_chance,
                                                vmask active) {
    ag_lobe_value value;
    ag_lambert_eval(&mixture->lobes[0], &mixture->query, &next, active, &value);
    return (ag_lobe_value){v3_mul(mixture->lobes[0].color, value.f), mixture->chances[0] * value.pdf_w,
                           reverse_chance * value.reverse_pdf_w};
}

/* f includes the factor for refraction. Inactive lanes give 0 for f, and anything for the pdfs. */
AG_INLINE ag_lobe_value ag_mixture_eval(const ag_mixture *mixture, vvec3 next, vmask active) {
    ag_lobe_value sum;
    if (mixture->only_lambert_spreads && !mixture->reverse_chances_differ) {
        sum = ag_mixture_lambert_term(mixture, next, mixture->chances[0], active);
    } else {
        ag_lobe_value in_memory;
        ag_mixture_eval_any(mixture, &(vvec3){next.x, next.y, next.z}, active, &in_memory);
        sum = in_memory;
    }
    return (ag_lobe_value){ag_not_negative(sum.f), sum.pdf_w, sum.reverse_pdf_w};
}

AG_INLINE void ag_mixture_sample(const ag_mixture *mixture, const vvec3 *u, vmask active,
                                 ag_mixture_draw *out) {
    if (ag_mixture_is_lambert(mixture)) {
        ag_lambert_sample(&mixture->lobes[0], &mixture->query, u, active, &out->lobe);
        out->refracts = vmask_of(false);
    } else {
        ag_mixture_sample_any(mixture, u, active, out);
    }
}

#endif
