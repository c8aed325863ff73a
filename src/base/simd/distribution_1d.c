#include "base/simd/distribution_1d.h"

enum { END_MARKS = 3 }; /* So that a row of four can be read at any entry. */

uint32_t ag_distribution_1d_guide_bits(uint32_t count) {
    uint32_t bits = 0;
    while (1u << bits < count)
        bits++;
    return bits;
}

size_t ag_distribution_1d_words(uint32_t count) {
    return ((size_t)1 << ag_distribution_1d_guide_bits(count)) + count + END_MARKS;
}

/* One step of the CDF for each entry that has weight, and the rest by weight. */
static void fill_cdf(uint32_t *cdf, const float *weights, uint32_t count) {
    double total = 0.0, sum = 0.0;
    uint32_t spare = AG_CDF_ONE, nonzero = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += weights[i];
        spare -= weights[i] > 0.0f;
    }
    for (uint32_t i = 0; i < count; i++) {
        cdf[i] = nonzero + (uint32_t)(sum / total * spare);
        sum += weights[i];
        nonzero += weights[i] > 0.0f;
    }
    for (uint32_t i = 0; i < END_MARKS; i++)
        cdf[count + i] = AG_CDF_ONE;
}

void ag_distribution_1d_fill(uint32_t *words, float *weights, uint32_t count) {
    const uint32_t guide_bits = ag_distribution_1d_guide_bits(count);
    uint32_t *cdf = words + (1u << guide_bits);
    fill_cdf(cdf, weights, count);
    for (uint32_t bucket = 0, entry = 0; bucket < 1u << guide_bits; bucket++) {
        while (cdf[entry + 1] <= bucket << (AG_CDF_BITS - guide_bits))
            entry++;
        words[bucket] = entry;
    }
    for (uint32_t i = 0; i < count; i++)
        weights[i] = (float)(cdf[i + 1] - cdf[i]) / (float)AG_CDF_ONE;
}
