#include "lights/choice.h"

#include "base/gather.h"
#include "lights/environment.h"
#include "lights/lottery.h"
#include "lights/sun.h"

/* A receiver first chooses between rivals: each distant source, and the tree as a whole. Their estimates
 * ignore shadows, and indoors the brightest rival is often the hidden one, so this share of the samples is
 * dealt out evenly. */
#define EVEN_SHARE 0.3f

typedef struct rivals {
    ag_tree_weights root;
    vfloat per_weight, per_rival;
} rivals;

static uint32_t local_count(const ag_lights *lights) {
    return lights->first[AG_SOURCE_SUN];
}

static uint32_t source_count(const ag_lights *lights) {
    return lights->first[AG_SOURCE_KINDS];
}

static vfloat distant_weight(const ag_lights *lights, uint32_t source, const ag_receiver *receiver) {
    const uint32_t first_environment = lights->first[AG_SOURCE_ENVIRONMENT];
    if (source < first_environment)
        return ag_sun_weight(&lights->suns[source - local_count(lights)], receiver);
    return ag_environment_weight(&lights->environments[source - first_environment], receiver);
}

static vfloat one_if_positive(vfloat x) {
    return vkeep(x > 0.0f, vfloat_of(1.0f));
}

static void weigh_rivals(const ag_lights *lights, const ag_receiver *receiver, rivals *out) {
    out->root.total = vfloat_of(0.0f);
    if (local_count(lights) > 0)
        ag_tree_weigh_root(&lights->tree, receiver, &out->root);
    vfloat total = out->root.total, count = one_if_positive(total);
    for (uint32_t source = local_count(lights); source < source_count(lights); source++) {
        const vfloat weight = distant_weight(lights, source, receiver);
        total += weight;
        count += one_if_positive(weight);
    }
    out->per_weight = (1.0f - EVEN_SHARE) / total;
    out->per_rival = EVEN_SHARE / count;
}

static vfloat rival_probability(const rivals *all, vfloat weight) {
    return vkeep(weight > 0.0f, vat_most(weight * all->per_weight + all->per_rival, 1.0f));
}

static vfloat stretched(vfloat u, vfloat start, vfloat width) {
    return vclamp((u - start) / width, 0.0f, AG_BELOW_ONE);
}

static ag_choice choose_among_rivals(const ag_lights *lights, const ag_receiver *receiver, vfloat u,
                                     vmask active) {
    rivals all;
    weigh_rivals(lights, receiver, &all);
    vfloat start = rival_probability(&all, all.root.total);
    const vmask local = active & (u < start);
    ag_choice choice = {0};
    if (vany(local)) {
        choice =
            ag_tree_choose(&lights->tree, receiver, &all.root, stretched(u, vfloat_of(0.0f), start), local);
        choice.probability *= start;
    }
    for (uint32_t source = local_count(lights); source < source_count(lights); source++) {
        const vfloat probability = rival_probability(&all, distant_weight(lights, source, receiver));
        const vmask reached = active & (u >= start) & (probability > 0.0f);
        choice.source = vselect_uint(reached, vuint_of(source), choice.source);
        choice.probability = vselect(reached, probability, choice.probability);
        choice.u = vselect(reached, stretched(u, start, probability), choice.u);
        start += probability;
    }
    return choice;
}

ag_choice ag_choose_for_receiver(const ag_lights *lights, const ag_receiver *receiver, vfloat u,
                                 vfloat refill, vmask active) {
    if (source_count(lights) <= 1)
        return (ag_choice){.probability = vkeep(active, vfloat_of((float)source_count(lights))), .u = u};
    ag_choice choice = choose_among_rivals(lights, receiver, u, active);
    /* Random numbers lie 2^-24 apart, and the choice has stretched those gaps. */
    choice.u += refill * vat_most(0x1p-24f / choice.probability, 1.0f);
    choice.u -= vkeep(choice.u >= 1.0f, vfloat_of(1.0f));
    return choice;
}

vfloat ag_receiver_choice_probability(const ag_lights *lights, const ag_receiver *receiver, vuint source,
                                      vmask active) {
    if (source_count(lights) == 1)
        return vkeep(active, vfloat_of(1.0f));
    rivals all;
    weigh_rivals(lights, receiver, &all);
    const vmask local = active & (source < local_count(lights));
    vfloat probability = {0};
    if (vany(local))
        probability = rival_probability(&all, all.root.total) *
                      ag_tree_probability(&lights->tree, receiver, &all.root, source, local);
    for (vmask left = active & ~local; vany(left);) {
        uint32_t distant = 0;
        const vmask alike = ag_take_alike(source, &left, &distant);
        probability =
            vselect(alike, rival_probability(&all, distant_weight(lights, distant, receiver)), probability);
    }
    return probability;
}

ag_choice ag_choose_to_emit(const ag_lights *lights, vfloat u, vfloat refill, vmask active) {
    if (!lights->emission_lottery)
        return (ag_choice){0};
    const ag_draw draw = ag_lottery_draw(lights->emission_lottery, vuint_of(0),
                                         vuint_of(lights->emission_guide_bits), u, refill, active);
    return (ag_choice){
        draw.entry, vkeep(active, AG_GATHER_ROW(lights->sources, light, draw.entry, active).xyz.z), draw.u};
}
