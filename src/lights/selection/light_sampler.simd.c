#include "lights/selection/light_sampler.h"

#include "base/simd/distribution_1d.h"
#include "base/simd/gather.h"
#include "lights/kinds/classes.h"

/* The first step picks a group: one distant source, or the tree as a whole. Their estimates ignore shadows,
 * and indoors the brightest is often the hidden one, so this share of the samples is split evenly. */
#define EVEN_SHARE 0.3f

/* Sums over the distant sources go block by block. One running sum would round each of many small terms the
 * same way, and the sources would no longer be sampled as their pmfs say. */
enum { BLOCK = 1024 };

AG_INLINE uint32_t end_of_block(const ag_lights *lights, uint32_t first) {
    return ag_min_u32(first + BLOCK, lights->source_count);
}

AG_INLINE vfloat distant_weight(const ag_lights *lights, uint32_t source,
                                const ag_light_sample_context *context) {
    const ag_source_handle distant = ag_source_handle_of(lights, source);
    return distant.class->importance(lights, distant.index, context);
}

static vfloat one_if_positive(vfloat x) {
    return vkeep(x > 0.0f, vfloat_of(1.0f));
}

static void weigh_groups(const ag_lights *lights, const ag_light_sample_context *context,
                         ag_light_groups *out) {
    out->root.total = vfloat_of(0.0f);
    if (lights->local_count > 0)
        ag_tree_weigh_root(&lights->sampler->tree, context, &out->root);
    vfloat total = {0}, in_block = out->root.total, count = one_if_positive(in_block);
    for (uint32_t first = lights->local_count; first < lights->source_count; first += BLOCK) {
        for (uint32_t source = first; source < end_of_block(lights, first); source++) {
            const vfloat weight = distant_weight(lights, source, context);
            in_block += weight;
            count += one_if_positive(weight);
        }
        total += in_block;
        in_block = vfloat_of(0.0f);
    }
    out->per_weight = (1.0f - EVEN_SHARE) / (total + in_block);
    out->per_group = EVEN_SHARE / count;
    out->is_weighed = true;
}

static vfloat group_pmf(const ag_light_groups *all, vfloat weight) {
    return vkeep(weight > 0.0f, vat_most(weight * all->per_weight + all->per_group, 1.0f));
}

static vfloat stretched(vfloat u, vfloat start, vfloat width) {
    return vclamp((u - start) / width, 0.0f, AG_BELOW_ONE);
}

static ag_sampled_source sample_groups(const ag_lights *lights, const ag_light_sample_context *context,
                                       vfloat u, vmask active) {
    ag_light_groups all;
    weigh_groups(lights, context, &all);
    vfloat start = group_pmf(&all, all.root.total);
    const vmask local = active & (u < start);
    ag_sampled_source sampled = {0};
    if (vany(local)) {
        sampled = ag_tree_sample(&lights->sampler->tree, context, &all.root,
                                 stretched(u, vfloat_of(0.0f), start), local);
        sampled.pmf *= start;
    }
    for (uint32_t first = lights->local_count; first < lights->source_count; first += BLOCK) {
        for (uint32_t source = first; source < end_of_block(lights, first); source++) {
            const vfloat pmf = group_pmf(&all, distant_weight(lights, source, context));
            const vmask reached = active & (u >= start) & (pmf > 0.0f);
            sampled.source = vselect_uint(reached, vuint_of(source), sampled.source);
            sampled.pmf = vselect(reached, pmf, sampled.pmf);
            sampled.u = vselect(reached, stretched(u, start, pmf), sampled.u);
            start += pmf;
        }
        u -= start;
        start = vfloat_of(0.0f);
    }
    return sampled;
}

ag_sampled_source ag_light_sampler_sample(const ag_lights *lights, const ag_light_sample_context *context,
                                          vfloat u, vfloat u_extra, vmask active) {
    if (lights->source_count <= 1)
        return (ag_sampled_source){.pmf = vkeep(active, vfloat_of((float)lights->source_count)), .u = u};
    ag_sampled_source sampled = sample_groups(lights, context, u, active);
    /* Random numbers lie 2^-24 apart, and sampling has stretched those gaps. */
    sampled.u += u_extra * vat_most(0x1p-24f / sampled.pmf, 1.0f);
    sampled.u -= vkeep(sampled.u >= 1.0f, vfloat_of(1.0f));
    return sampled;
}

vfloat ag_light_sampler_pmf(const ag_lights *lights, const ag_light_sample_context *context,
                            ag_light_groups *groups, vuint source, vmask active) {
    if (lights->source_count == 1)
        return vkeep(active, vfloat_of(1.0f));
    if (!groups->is_weighed)
        weigh_groups(lights, context, groups);
    const vmask local = active & (source < lights->local_count);
    vfloat pmf = {0};
    if (vany(local))
        pmf = group_pmf(groups, groups->root.total) *
              ag_tree_pmf(&lights->sampler->tree, context, &groups->root, source, local);
    for (vmask left = active & ~local; vany(left);) {
        uint32_t distant = 0;
        const vmask alike = ag_take_alike(source, &left, &distant);
        pmf = vselect(alike, group_pmf(groups, distant_weight(lights, distant, context)), pmf);
    }
    return pmf;
}

ag_sampled_source ag_light_sampler_sample_by_power(const ag_lights *lights, vfloat u, vfloat u_extra,
                                                   vmask active) {
    if (!lights->sampler->power_cdf)
        return (ag_sampled_source){0};
    const ag_discrete_sample picked =
        ag_distribution_1d_sample(lights->sampler->power_cdf, vuint_of(0),
                                  vuint_of(lights->sampler->power_guide_bits), u, u_extra, active);
    return (ag_sampled_source){
        picked.entry, vkeep(active, AG_GATHER_ROW(lights->sources, light, picked.entry, active).xyz.z),
        picked.u};
}
