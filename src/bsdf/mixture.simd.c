/* Each kind of lobe runs once for each place, under a mask, and only if some lane has it there. */
#include "bsdf/mixture.h"

#include "bsdf/adjoint.h"
#include "bsdf/fresnel.h"
#include "bsdf/microfacet.h"

static const struct {
    ag_lobe_eval *eval;
    ag_lobe_sample *sample;
    ag_lobe_albedo *albedo;
} KINDS[AG_LOBE_KIND_COUNT] = {
    [AG_LOBE_LAMBERT] = {ag_lambert_eval, ag_lambert_sample, NULL},
    [AG_LOBE_OREN_NAYAR] = {ag_oren_nayar_eval, ag_lambert_sample, NULL},
    [AG_LOBE_TORRANCE] = {ag_torrance_eval, ag_torrance_sample, NULL},
    [AG_LOBE_EPIC] = {ag_epic_eval, ag_epic_sample, ag_epic_albedo},
    [AG_LOBE_DIELECTRIC] = {ag_dielectric_eval, ag_dielectric_sample, NULL},
    [AG_LOBE_TABLE] = {ag_table_eval, ag_table_sample, ag_table_albedo},
};

enum {
    KINDS_WITH_ALBEDO = 1 << AG_LOBE_EPIC | 1 << AG_LOBE_TABLE,
    DIRECTIONAL_TRAITS = KINDS_WITH_ALBEDO | AG_TRAIT_UNDER_FRESNEL
};

/* Estimates may be wrong, so they never take a lobe's chance away altogether. */
static const float MIN_ALBEDO = 1e-4f, MIN_ROUGH_FRESNEL = 0.04f;

/* Takes the first kind out of a set of traits. */
AG_INLINE int take_kind(uint32_t *kinds) {
    const int kind = __builtin_ctz(*kinds);
    *kinds &= *kinds - 1;
    return kind;
}

static vfloat estimate_fresnel_steps(const ag_lobe *lobe, const ag_lobe_query *query) {
    const vfloat alpha = vselect(ag_lobe_has(lobe, AG_TRAIT_MICROFACETS),
                                 0.5f * (lobe->roughness.x + lobe->roughness.y), vfloat_of(1.0f));
    const vfloat weight =
        ag_fresnel_steps(lobe, query->materials, ag_typical_cosine(alpha, query->given.z), query->behind);
    return vmax(weight, vkeep(alpha > 0.0f, vfloat_of(MIN_ROUGH_FRESNEL)));
}

static vrgb estimate_directional_share(const ag_lobe *lobe, const ag_lobe_query *query) {
    vrgb share = v3_one();
    for (uint32_t kinds = lobe->any_traits & KINDS_WITH_ALBEDO; kinds != 0;) {
        const int kind = take_kind(&kinds);
        const vmask lanes = ag_lobe_has(lobe, 1u << kind);
        share = v3_select(lanes, KINDS[kind].albedo(lobe, query, lanes & (query->given.z > AG_MIN_COSINE)),
                          share);
    }
    if (lobe->any_traits & AG_TRAIT_UNDER_FRESNEL)
        share = v3_scale(share, estimate_fresnel_steps(lobe, query));
    return (vrgb){vat_least(share.x, MIN_ALBEDO), vat_least(share.y, MIN_ALBEDO),
                  vat_least(share.z, MIN_ALBEDO)};
}

/* A lobe with a negative weight only takes away from the others, so it need not be drawn. */
AG_INLINE vrgb estimate_albedo(const ag_lobe *lobe, const ag_lobe_query *query) {
    if (lobe->any_traits & DIRECTIONAL_TRAITS)
        return ag_not_negative(v3_mul(lobe->color, estimate_directional_share(lobe, query)));
    return ag_not_negative(lobe->color);
}

AG_INLINE void weigh_lobes(const ag_mixture *mixture, const ag_lobe_query *query, vfloat *chances) {
    vfloat total = vfloat_of(0.0f);
    for (uint32_t place = 0; place < mixture->lobe_count; place++) {
        const vrgb albedo = estimate_albedo(&mixture->lobes[place], query);
        chances[place] = albedo.x + albedo.y + albedo.z;
        total += chances[place];
    }
    for (uint32_t place = 0; place < mixture->lobe_count; place++)
        chances[place] = vkeep(total > 0.0f, chances[place] / total);
}

vuint ag_mixture_prepare_any(ag_mixture *mixture) {
    const ag_lobe *first = &mixture->lobes[0];
    vuint traits = ag_traits_unless_black(first);
    uint32_t other_traits = 0;
    for (uint32_t place = 1; place < mixture->lobe_count; place++) {
        traits |= ag_traits_unless_black(&mixture->lobes[place]);
        other_traits |= mixture->lobes[place].any_traits;
    }
    mixture->only_lambert_spreads = ag_lobe_is_lambert(first) && !(other_traits & AG_TRAIT_SPREADS);
    mixture->reverse_chances_differ =
        mixture->query.with_reverse_pdf && ((first->any_traits | other_traits) & DIRECTIONAL_TRAITS) != 0;
    weigh_lobes(mixture, &mixture->query, mixture->chances);
    return traits;
}

vrgb ag_mixture_albedo(const ag_mixture *mixture) {
    vrgb sum = v3_zero();
    for (uint32_t place = 0; place < mixture->lobe_count; place++)
        sum = v3_add(sum, estimate_albedo(&mixture->lobes[place], &mixture->query));
    return sum;
}

/* The chances that a path arriving from `next` would give the lobes. */
static void weigh_lobes_in_reverse(const ag_mixture *mixture, const vvec3 *next, vmask active,
                                   vfloat *chances) {
    const ag_lobe_query *query = &mixture->query;
    const vmask crosses = next->z < 0.0f;
    const ag_lobe_query reverse = {
        .given = {next->x, next->y, vkeep(active, vabs(next->z))},
        .eta = vselect(crosses, 1.0f / query->eta, query->eta),
        .behind = query->behind ^ crosses,
        .materials = query->materials,
        .transport =
            query->transport == AG_TRANSPORT_RADIANCE ? AG_TRANSPORT_IMPORTANCE : AG_TRANSPORT_RADIANCE,
    };
    weigh_lobes(mixture, &reverse, chances);
}

AG_INLINE vmask refracts(const ag_lobe *lobe, const vvec3 *next) {
    return ag_lobe_has(lobe, 1u << AG_LOBE_DIELECTRIC) & (next->z < 0.0f);
}

/* All that multiplies a lobe's own value. */
AG_INLINE vrgb lobe_weight(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, bool delta) {
    vrgb weight = lobe->color;
    if (lobe->any_traits & AG_TRAIT_UNDER_FRESNEL)
        weight = v3_scale(weight, ag_fresnel_steps_between(lobe, query, next, delta));
    if (lobe->any_traits & 1u << AG_LOBE_DIELECTRIC)
        weight = v3_scale(weight, ag_refraction_factor(query, refracts(lobe, next)));
    return weight;
}

AG_INLINE void add_lobe(const ag_mixture *mixture, uint32_t place, const vfloat *reverse_chances,
                        const vvec3 *next, vmask active, ag_lobe_value *sum) {
    const ag_lobe *lobe = &mixture->lobes[place];
    const vrgb weight = lobe_weight(lobe, &mixture->query, next, false);
    for (uint32_t kinds = lobe->any_traits & AG_TRAIT_KINDS; kinds != 0;) {
        const int kind = take_kind(&kinds);
        const vmask lanes = active & ag_lobe_has(lobe, 1u << kind);
        if (!vany(lanes))
            continue;
        ag_lobe_value value;
        KINDS[kind].eval(lobe, &mixture->query, next, lanes, &value);
        sum->f = v3_add(sum->f, v3_keep(lanes, v3_mul(weight, value.f)));
        sum->pdf_w += vkeep(lanes, mixture->chances[place] * value.pdf_w);
        sum->reverse_pdf_w += vkeep(lanes, reverse_chances[place] * value.reverse_pdf_w);
    }
}

void ag_mixture_eval_any(const ag_mixture *mixture, const vvec3 *next, vmask active, ag_lobe_value *out) {
    vfloat own_reverse_chances[AG_MAX_LOBES];
    const vfloat *reverse_chances = mixture->chances;
    if (mixture->reverse_chances_differ) {
        weigh_lobes_in_reverse(mixture, next, active, own_reverse_chances);
        reverse_chances = own_reverse_chances;
    }
    uint32_t place = 0;
    if (ag_lobe_is_lambert(&mixture->lobes[0]))
        *out = ag_mixture_lambert_term(mixture, *next, reverse_chances[place++], active);
    else
        *out = (ag_lobe_value){v3_zero(), vfloat_of(0.0f), vfloat_of(0.0f)};
    for (; place < mixture->lobe_count; place++)
        if (mixture->lobes[place].any_traits & AG_TRAIT_SPREADS)
            add_lobe(mixture, place, reverse_chances, next,
                     active & ag_lobe_has(&mixture->lobes[place], AG_TRAIT_SPREADS), out);
}

/* Chooses a place by *x, and stretches the chosen interval back to [0, 1), so that each lobe still gets
 * points that are stratified in two dimensions. */
AG_INLINE vuint choose_place(const ag_mixture *mixture, vfloat *x) {
    vfloat chance = mixture->chances[0], start = vfloat_of(0.0f), end = chance;
    vuint chosen = vuint_of(0);
    for (uint32_t place = 1; place < mixture->lobe_count; place++) {
        const vmask taken = (*x >= end) & (mixture->chances[place] > 0.0f);
        chosen = vselect_uint(taken, vuint_of(place), chosen);
        chance = vselect(taken, mixture->chances[place], chance);
        start = vselect(taken, end, start);
        end += mixture->chances[place];
    }
    *x = vat_most((*x - start) / chance, AG_BELOW_ONE);
    return chosen;
}

AG_INLINE void sample_lobe(const ag_mixture *mixture, uint32_t place, const vvec3 *u, vmask active,
                           ag_mixture_draw *out) {
    const ag_lobe *lobe = &mixture->lobes[place];
    for (uint32_t kinds = lobe->any_traits & AG_TRAIT_KINDS; kinds != 0;) {
        const int kind = take_kind(&kinds);
        vmask lanes = active & ag_lobe_has(lobe, 1u << kind);
        if (!vany(lanes))
            continue;
        ag_lobe_draw draw;
        KINDS[kind].sample(lobe, &mixture->query, u, lanes, &draw);
        lanes &= draw.valid;
        out->lobe.next = v3_select(lanes, draw.next, out->lobe.next);
        out->lobe.valid |= lanes;
        if (kind == AG_LOBE_DIELECTRIC)
            out->refracts |= lanes & (draw.next.z < 0.0f);
        if (!vany(lanes & draw.delta))
            continue;
        const vrgb weight = v3_mul(draw.delta_weight, lobe_weight(lobe, &mixture->query, &draw.next, true));
        out->lobe.delta |= lanes & draw.delta;
        out->lobe.delta_weight = v3_select(
            lanes, ag_not_negative(v3_scale(weight, 1.0f / mixture->chances[place])), out->lobe.delta_weight);
    }
}

void ag_mixture_sample_any(const ag_mixture *mixture, const vvec3 *u, vmask active, ag_mixture_draw *out) {
    vvec3 numbers = *u;
    const vuint chosen = choose_place(mixture, &numbers.x);
    const vmask none = vmask_of(false);
    *out = (ag_mixture_draw){{v3_zero(), none, none, v3_zero()}, none};
    for (uint32_t place = 0; place < mixture->lobe_count; place++)
        sample_lobe(mixture, place, &numbers, active & (chosen == place), out);
}
