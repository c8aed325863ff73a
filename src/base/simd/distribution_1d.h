/* Sampling a discrete distribution in constant expected time, by inverting its CDF, so that close random
 * numbers give close entries. A guide table says where the search starts: Chen and Asau 1974, "On Generating
 * Random Variates from an Empirical Distribution".
 *
 * A distribution is a run of words: the guide table, the CDF before each entry, and three times AG_CDF_ONE.
 * The CDF is in fixed point, so that no entry's probability is rounded away. */
#ifndef AG_BASE_SIMD_DISTRIBUTION_1D_H
#define AG_BASE_SIMD_DISTRIBUTION_1D_H

#include "base/simd/gather.h"

#define AG_CDF_BITS 30u
#define AG_CDF_ONE (1u << AG_CDF_BITS)

/* The guide table for `count` entries has 2^this words. */
uint32_t ag_distribution_1d_guide_bits(uint32_t count);
size_t ag_distribution_1d_words(uint32_t count);

/* Some weight must be above 0, and each such entry can be sampled. Replaces the weights by the pmf. */
void ag_distribution_1d_fill(uint32_t *words, float *weights, uint32_t count);

typedef struct ag_discrete_sample {
    vuint entry;
    vfloat u; /* What is left of the random number, stretched to [0, 1) again. */
} ag_discrete_sample;

/* Each lane's distribution starts at words[start]. `u_extra`, in [0, 1), extends u beyond its 24 bits. */
AG_INLINE ag_discrete_sample ag_distribution_1d_sample(const uint32_t *words, vuint start, vuint guide_bits,
                                                       vfloat u, vfloat u_extra, vmask active) {
    const vfloat within_step = u_extra * (float)(AG_CDF_ONE >> 24);
    const vint target = (vtruncate(u * 0x1p24f) << (AG_CDF_BITS - 24)) + vtruncate(within_step);
    const vuint cdf = start + (1u << guide_bits);
    vuint entry = vgather_uint(words, start + ((vuint)target >> (AG_CDF_BITS - guide_bits)), active);
    for (;;) {
        const vrow run = vgather_row(words, sizeof *words, cdf + entry, active);
        const vmask beyond = active & (target >= (vint)run.w);
        entry += (vuint)beyond & 3u;
        if (vany(beyond))
            continue;
        const vmask second = target >= (vint)run.xyz.y, third = target >= (vint)run.xyz.z;
        const vint first = (vint)vselect(third, run.xyz.z, vselect(second, run.xyz.y, run.xyz.x));
        const vint end = (vint)vselect(third, run.w, vselect(second, run.xyz.z, run.xyz.y));
        const vfloat place = vto_float(target - first) + (within_step - vfloor(within_step));
        return (ag_discrete_sample){entry - (vuint)(second + third),
                                    vclamp(place / vto_float(end - first), 0.0f, AG_BELOW_ONE)};
    }
}

#endif
