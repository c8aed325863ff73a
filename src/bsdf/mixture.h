/* The weighted sum of a point's lobes, in the shading frame. Private to src/bsdf.
 *
 * Most packets hold little but Lambert lobes, and the inline functions take short cuts for those. A short cut
 * gives the same bits as the general function. */
#ifndef AG_BSDF_MIXTURE_H
#define AG_BSDF_MIXTURE_H

#include "bsdf/lobes/lambert.h"

typedef struct ag_mixture {
    ag_lobe_query query;
    bool only_lambert_is_non_delta; /* The first lobe is bare Lambert, and the others are deltas. */
    bool reverse_pmfs_differ;       /* Reverse pdfs are wanted, and the pmfs depend on the direction. */
    uint32_t lobe_count; /* The most that a lane has, and at least 1. The arrays are not set beyond it. */
    vfloat pmfs[AG_MAX_LOBES]; /* The probability of sampling each lobe. */
    ag_lobe lobes[AG_MAX_LOBES];
} ag_mixture;

typedef struct ag_mixture_sample {
    ag_lobe_sample lobe; /* A delta's weight is complete but for the factor of the shading normal. */
    vmask refracts;
} ag_mixture_sample;

/* The general forms of the inline functions below. */
vuint ag_mixture_prepare_any(ag_mixture *mixture);
void ag_mixture_eval_any(const ag_mixture *mixture, const vvec3 *next, vmask active, ag_lobe_value *out);
void ag_mixture_sample_any(const ag_mixture *mixture, const vvec3 *u, vmask active, ag_mixture_sample *out);

vrgb ag_mixture_albedo(const ag_mixture *mixture);

/* Whether each lane's first lobe is bare Lambert, or absent. */
AG_INLINE bool ag_lobe_is_lambert(const ag_lobe *first) {
    return !(first->any_flags & (AG_LOBE_UNDER_FRESNEL | AG_LOBE_KIND));
}

AG_INLINE bool ag_mixture_is_lambert(const ag_mixture *mixture) {
    return mixture->lobe_count == 1 && ag_lobe_is_lambert(&mixture->lobes[0]);
}

AG_INLINE vuint ag_flags_unless_black(const ag_lobe *lobe) {
    return lobe->flags & (vuint)(v3_max(lobe->color) > 0.0f);
}

AG_INLINE vrgb ag_clamp_zero(vrgb color) {
    return (vrgb){vat_least(color.x, 0.0f), vat_least(color.y, 0.0f), vat_least(color.z, 0.0f)};
}

/* Needs the lobes, their count and the query, and sets the rest. Returns the flags of each lane's lobes that
 * are not black. */
AG_INLINE vuint ag_mixture_prepare(ag_mixture *mixture) {
    if (!ag_mixture_is_lambert(mixture))
        return ag_mixture_prepare_any(mixture);
    mixture->only_lambert_is_non_delta = true;
    mixture->reverse_pmfs_differ = false;
    mixture->pmfs[0] = vfloat_of(1.0f);
    return ag_flags_unless_black(&mixture->lobes[0]);
}

/* What a first lobe that is bare Lambert adds to the sum. */
AG_INLINE ag_lobe_value ag_mixture_lambert_term(const ag_mixture *mixture, vvec3 next, vfloat reverse_pmf,
                                                vmask active) {
    ag_lobe_value value;
    ag_lambert_eval(&mixture->lobes[0], &mixture->query, &next, active, &value);
    return (ag_lobe_value){v3_mul(mixture->lobes[0].color, value.f), mixture->pmfs[0] * value.pdf_w,
                           reverse_pmf * value.reverse_pdf_w};
}

/* f includes the factor for refraction. Inactive lanes give 0 for f, and anything for the pdfs. */
AG_INLINE ag_lobe_value ag_mixture_eval(const ag_mixture *mixture, vvec3 next, vmask active) {
    ag_lobe_value sum;
    if (mixture->only_lambert_is_non_delta && !mixture->reverse_pmfs_differ) {
        sum = ag_mixture_lambert_term(mixture, next, mixture->pmfs[0], active);
    } else {
        ag_lobe_value in_memory;
        ag_mixture_eval_any(mixture, &(vvec3){next.x, next.y, next.z}, active, &in_memory);
        sum = in_memory;
    }
    return (ag_lobe_value){ag_clamp_zero(sum.f), sum.pdf_w, sum.reverse_pdf_w};
}

AG_INLINE void ag_mixture_sample_f(const ag_mixture *mixture, const vvec3 *u, vmask active,
                                   ag_mixture_sample *out) {
    if (ag_mixture_is_lambert(mixture)) {
        ag_lambert_sample(&mixture->lobes[0], &mixture->query, u, active, &out->lobe);
        out->refracts = vmask_of(false);
    } else {
        ag_mixture_sample_any(mixture, u, active, out);
    }
}

#endif
