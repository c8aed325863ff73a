/* How far neighbouring pixels share their noise, and how much that raises the variance of their sum. */
#include "analysis/compare/correlation.h"

enum {
    MERGE_WIDTH = 4, /* Pixels. A photon within a radius of 2 is taken to light a square of this side. */
    LAGS = 2
};

typedef struct cell {
    double differences[AG_CELL_SIDE][AG_CELL_SIDE]; /* Less their mean, which may be bias. */
    uint32_t width, height;
} cell;

static cell cell_at(const ag_pair *pair, uint32_t left, uint32_t top) {
    cell out = {.width = ag_clipped(left, AG_CELL_SIDE, pair->width),
                .height = ag_clipped(top, AG_CELL_SIDE, pair->height)};
    double sum = 0.0;
    for (uint32_t y = 0; y < out.height; y++) {
        for (uint32_t x = 0; x < out.width; x++) {
            const size_t pixel = (size_t)(top + y) * pair->width + left + x;
            for (size_t c = 0; c < AG_COLOR_CHANNELS && ag_pair_is_finite(pair, pixel); c++)
                out.differences[y][x] += ag_pair_difference(pair, c, pixel);
            sum += out.differences[y][x];
        }
    }
    for (uint32_t y = 0; y < out.height; y++)
        for (uint32_t x = 0; x < out.width; x++)
            out.differences[y][x] -= sum / (out.width * out.height);
    return out;
}

/* Between pixels that are `lag` apart in a row or a column. */
static double covariance(const cell *in, uint32_t lag) {
    ag_mean products = {0};
    for (uint32_t y = 0; y < in->height; y++) {
        for (uint32_t x = 0; x < in->width; x++) {
            if (x >= lag)
                ag_mean_add(&products, in->differences[y][x] * in->differences[y][x - lag]);
            if (y >= lag)
                ag_mean_add(&products, in->differences[y][x] * in->differences[y - lag][x]);
        }
    }
    return ag_mean_value(products);
}

/* Sums the correlation 1 - k / MERGE_WIDTH over the pairs of a square's pixels, per pixel. */
static double merging_factor(uint32_t side) {
    double along_one_axis = 1.0;
    for (uint32_t k = 1; k < MERGE_WIDTH && k < side; k++)
        along_one_axis += 2.0 * (1.0 - (double)k / MERGE_WIDTH) * (1.0 - (double)k / side);
    return along_one_axis * along_one_axis;
}

/* What a cell shows at this lag, as a share of what it would show if all its noise came from merging. Taking
 * out the cell's mean lowers a correlation c to about (c - m) / (1 - m), where m is that mean's variance. */
static double merged_share(ag_mean correlation, uint32_t lag) {
    const double pixels = AG_CELL_SIDE * AG_CELL_SIDE, m = merging_factor(AG_CELL_SIDE) / pixels;
    const double standard_error = 1.0 / sqrt(2.0 * pixels * fmax(correlation.count, 1.0));
    return (ag_mean_value(correlation) - standard_error) * (1.0 - m) / (1.0 - (double)lag / MERGE_WIDTH - m);
}

/* Each cell counts the same, so a few bright pixels cannot sway the result. */
ag_correlation ag_measure_correlation(const ag_pair *pair) {
    const double widest_filter = 0.7; /* The correlation that a Gaussian of 0.84 pixels gives. */
    ag_mean at_lag[LAGS] = {0};
    for (uint32_t y = 0; y < pair->height; y += AG_CELL_SIDE) {
        for (uint32_t x = 0; x < pair->width; x += AG_CELL_SIDE) {
            const cell here = cell_at(pair, x, y);
            const double variance = covariance(&here, 0);
            for (uint32_t lag = 1; lag <= LAGS && variance > 0.0; lag++)
                ag_mean_add(&at_lag[lag - 1], covariance(&here, lag) / variance);
        }
    }
    const double share = fmin(merged_share(at_lag[0], 1), merged_share(at_lag[1], 2));
    return (ag_correlation){.adjacent = fmin(fmax(ag_mean_value(at_lag[0]), 0.0), widest_filter),
                            .merged_share = fmin(fmax(share, 0.0), 1.0)};
}

double ag_correlation_factor(ag_correlation measured, const ag_estimate *estimate, uint32_t side) {
    if (side == 1)
        return 1.0;
    /* After a Gaussian filter, pixels k apart have the correlation r^(k^2). */
    const double r = measured.adjacent, r4 = r * r * r * r;
    const double along_one_axis = 1.0 + 2.0 * (r + r4 + r4 * r4 * r);
    /* Merging may rule one small caustic, which a measure of the whole picture would miss. */
    const double share = estimate->merges_photons ? 1.0 : measured.merged_share;
    return fmax(along_one_axis * along_one_axis, 1.0 + share * (merging_factor(side) - 1.0));
}
