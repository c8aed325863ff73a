/* Each kind of lobe runs once for each index in the lanes' lists, under a mask, and only if some lane has it
 * there. */
#include "bsdf/mixture.h"

#include "bsdf/branches/fresnel.h"
#include "bsdf/core/adjoint.h"
#include "bsdf/core/class.h"
#include "bsdf/microfacet/microfacet.h"

enum { DIRECTIONAL_FLAGS = AG_LOBE_DIRECTIONAL_ALBEDO | AG_LOBE_UNDER_FRESNEL };

/* Estimates may be wrong, so they never bring a lobe's pmf to 0. */
static const float MIN_ALBEDO = 1e-4f, MIN_ROUGH_FRESNEL = 0.04f;

typedef struct lane_group { /* Lanes whose lobes are of one kind. */
    vmask lanes;
    const ag_bsdf_class *class;
} lane_group;

/* Takes the first lane out of *left, with all that are of its kind. */
AG_INLINE lane_group take_kind(const ag_lobe *lobe, vmask *left) {
    const uint32_t kind = lobe->flags[vfirst(*left)] & AG_LOBE_KIND;
    const vmask lanes = *left & ((lobe->flags & (uint32_t)AG_LOBE_KIND) == kind);
    *left &= ~lanes;
    return (lane_group){lanes, ag_bsdf_class_of((ag_bsdf_kind)kind)};
}

static vfloat estimate_fresnel_steps(const ag_lobe *lobe, const ag_lobe_query *query) {
    const vfloat alpha = vselect(ag_lobe_has(lobe, AG_LOBE_MICROFACETS),
                                 0.5f * (lobe->roughness.x + lobe->roughness.y), vfloat_of(1.0f));
    const vfloat weight =
        ag_fresnel_steps(lobe, query->materials, ag_typical_cosine(alpha, query->given.z), query->behind);
    return vmax(weight, vkeep(alpha > 0.0f, vfloat_of(MIN_ROUGH_FRESNEL)));
}

static vrgb estimate_directional_share(const ag_lobe *lobe, const ag_lobe_query *query) {
    vrgb share = v3_one();
    for (vmask left = ag_lobe_has(lobe, AG_LOBE_DIRECTIONAL_ALBEDO); vany(left);) {
        const lane_group group = take_kind(lobe, &left);
        const vmask above_horizon = group.lanes & (query->given.z > AG_MIN_COSINE);
        share = v3_select(group.lanes, group.class->albedo(lobe, query, above_horizon), share);
    }
    if (lobe->any_flags & AG_LOBE_UNDER_FRESNEL)
        share = v3_scale(share, estimate_fresnel_steps(lobe, query));
    return (vrgb){vat_least(share.x, MIN_ALBEDO), vat_least(share.y, MIN_ALBEDO),
                  vat_least(share.z, MIN_ALBEDO)};
}

/* A lobe with a negative weight only takes away from the others, so it need not be sampled. */
AG_INLINE vrgb estimate_albedo(const ag_lobe *lobe, const ag_lobe_query *query) {
    if (lobe->any_flags & DIRECTIONAL_FLAGS)
        return ag_clamp_zero(v3_mul(lobe->color, estimate_directional_share(lobe, query)));
    return ag_clamp_zero(lobe->color);
}

AG_INLINE void find_pmfs(const ag_mixture *mixture, const ag_lobe_query *query, vfloat *pmfs) {
    vfloat total = vfloat_of(0.0f);
    for (uint32_t lobe_index = 0; lobe_index < mixture->lobe_count; lobe_index++) {
        const vrgb albedo = estimate_albedo(&mixture->lobes[lobe_index], query);
        pmfs[lobe_index] = albedo.x + albedo.y + albedo.z;
        total += pmfs[lobe_index];
    }
    for (uint32_t lobe_index = 0; lobe_index < mixture->lobe_count; lobe_index++)
        pmfs[lobe_index] = vkeep(total > 0.0f, pmfs[lobe_index] / total);
}

vuint ag_mixture_prepare_any(ag_mixture *mixture) {
    const ag_lobe *first = &mixture->lobes[0];
    vuint flags = ag_flags_unless_black(first);
    uint32_t other_flags = 0;
    for (uint32_t lobe_index = 1; lobe_index < mixture->lobe_count; lobe_index++) {
        flags |= ag_flags_unless_black(&mixture->lobes[lobe_index]);
        other_flags |= mixture->lobes[lobe_index].any_flags;
    }
    mixture->only_lambert_is_non_delta = ag_lobe_is_lambert(first) && !(other_flags & AG_LOBE_NON_DELTA);
    mixture->reverse_pmfs_differ =
        mixture->query.with_reverse_pdf && ((first->any_flags | other_flags) & DIRECTIONAL_FLAGS) != 0;
    find_pmfs(mixture, &mixture->query, mixture->pmfs);
    return flags;
}

vrgb ag_mixture_albedo(const ag_mixture *mixture) {
    vrgb sum = v3_zero();
    for (uint32_t lobe_index = 0; lobe_index < mixture->lobe_count; lobe_index++)
        sum = v3_add(sum, estimate_albedo(&mixture->lobes[lobe_index], &mixture->query));
    return sum;
}

/* The pmfs that a path arriving from `next` would give the lobes. */
static void find_reverse_pmfs(const ag_mixture *mixture, const vvec3 *next, vmask active, vfloat *pmfs) {
    const ag_lobe_query *query = &mixture->query;
    const vmask transmits = next->z < 0.0f;
    const ag_lobe_query reverse = {
        .given = {next->x, next->y, vkeep(active, vabs(next->z))},
        .eta = vselect(transmits, 1.0f / query->eta, query->eta),
        .behind = query->behind ^ transmits,
        .materials = query->materials,
        .transport =
            query->transport == AG_TRANSPORT_RADIANCE ? AG_TRANSPORT_IMPORTANCE : AG_TRANSPORT_RADIANCE,
    };
    find_pmfs(mixture, &reverse, pmfs);
}

AG_INLINE vmask refracts(const ag_lobe *lobe, const vvec3 *next) {
    return ag_lobe_has(lobe, AG_LOBE_REFRACTS) & (next->z < 0.0f);
}

/* All that multiplies a lobe's own value. */
AG_INLINE vrgb lobe_weight(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, bool delta) {
    vrgb weight = lobe->color;
    if (lobe->any_flags & AG_LOBE_UNDER_FRESNEL)
        weight = v3_scale(weight, ag_fresnel_steps_between(lobe, query, next, delta));
    if (lobe->any_flags & AG_LOBE_REFRACTS)
        weight = v3_scale(weight, ag_refraction_factor(query, refracts(lobe, next)));
    return weight;
}

AG_INLINE void add_lobe(const ag_mixture *mixture, uint32_t lobe_index, const vfloat *reverse_pmfs,
                        const vvec3 *next, vmask active, ag_lobe_value *sum) {
    const ag_lobe *lobe = &mixture->lobes[lobe_index];
    const vrgb weight = lobe_weight(lobe, &mixture->query, next, false);
    while (vany(active)) {
        const lane_group group = take_kind(lobe, &active);
        const vmask lanes = group.lanes;
        ag_lobe_value value;
        group.class->eval(lobe, &mixture->query, next, lanes, &value);
        sum->f = v3_add(sum->f, v3_keep(lanes, v3_mul(weight, value.f)));
        sum->pdf_w += vkeep(lanes, mixture->pmfs[lobe_index] * value.pdf_w);
        sum->reverse_pdf_w += vkeep(lanes, reverse_pmfs[lobe_index] * value.reverse_pdf_w);
    }
}

void ag_mixture_eval_any(const ag_mixture *mixture, const vvec3 *next, vmask active, ag_lobe_value *out) {
    vfloat own_reverse_pmfs[AG_MAX_LOBES];
    const vfloat *reverse_pmfs = mixture->pmfs;
    if (mixture->reverse_pmfs_differ) {
        find_reverse_pmfs(mixture, next, active, own_reverse_pmfs);
        reverse_pmfs = own_reverse_pmfs;
    }
    uint32_t lobe_index = 0;
    if (ag_lobe_is_lambert(&mixture->lobes[0]))
        *out = ag_mixture_lambert_term(mixture, *next, reverse_pmfs[lobe_index++], active);
    else
        *out = (ag_lobe_value){v3_zero(), vfloat_of(0.0f), vfloat_of(0.0f)};
    for (; lobe_index < mixture->lobe_count; lobe_index++)
        if (mixture->lobes[lobe_index].any_flags & AG_LOBE_NON_DELTA)
            add_lobe(mixture, lobe_index, reverse_pmfs, next,
                     active & ag_lobe_has(&mixture->lobes[lobe_index], AG_LOBE_NON_DELTA), out);
}

AG_INLINE void sample_lobe(const ag_mixture *mixture, uint32_t lobe_index, const vvec3 *u, vmask active,
                           ag_mixture_sample *out) {
    const ag_lobe *lobe = &mixture->lobes[lobe_index];
    for (active &= ag_lobe_has(lobe, AG_LOBE_PRESENT); vany(active);) {
        const lane_group group = take_kind(lobe, &active);
        ag_lobe_sample sample;
        group.class->sample(lobe, &mixture->query, u, group.lanes, &sample);
        const vmask lanes = group.lanes & sample.valid;
        out->lobe.next = v3_select(lanes, sample.next, out->lobe.next);
        out->lobe.valid |= lanes;
        out->refracts |= lanes & refracts(lobe, &sample.next);
        if (!vany(lanes & sample.delta))
            continue;
        const vrgb weight =
            v3_mul(sample.delta_weight, lobe_weight(lobe, &mixture->query, &sample.next, true));
        out->lobe.delta |= lanes & sample.delta;
        out->lobe.delta_weight = v3_select(
            lanes, ag_clamp_zero(v3_scale(weight, 1.0f / mixture->pmfs[lobe_index])), out->lobe.delta_weight);
    }
}

void ag_mixture_sample_any(const ag_mixture *mixture, const vvec3 *u, vmask active, ag_mixture_sample *out) {
    vvec3 numbers = *u;
    const vuint chosen = ag_choose_lobe(mixture->pmfs, mixture->lobe_count, &numbers.x);
    const vmask none = vmask_of(false);
    *out = (ag_mixture_sample){{v3_zero(), none, none, v3_zero()}, none};
    for (uint32_t lobe_index = 0; lobe_index < mixture->lobe_count; lobe_index++)
        sample_lobe(mixture, lobe_index, &numbers, active & (chosen == lobe_index), out);
}
