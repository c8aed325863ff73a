/* Noise that neighbouring pixels share: from splats under a wide filter, and from merged photons. */
#ifndef AG_ANALYSIS_COMPARE_CORRELATION_H
#define AG_ANALYSIS_COMPARE_CORRELATION_H

#include "analysis/compare/pair.h"

enum { AG_CELL_SIDE = 8 }; /* Of the squares in which the character of the noise is measured. */

typedef struct ag_mean {
    double sum, count;
} ag_mean;

static inline void ag_mean_add(ag_mean *mean, double value) {
    mean->sum += value;
    mean->count++;
}

static inline double ag_mean_value(ag_mean mean) {
    return mean.count > 0.0 ? mean.sum / mean.count : 0.0;
}

typedef struct ag_correlation {
    double adjacent;     /* Between the differences of adjacent pixels. */
    double merged_share; /* Of the variance: what is shared as widely as a merged photon. */
} ag_correlation;

ag_correlation ag_measure_correlation(const ag_pair *pair);

/* The variance of the sum of a square of `estimate`, over the sum of its pixels' variances. */
double ag_correlation_factor(ag_correlation measured, const ag_estimate *estimate, uint32_t side);

#endif
