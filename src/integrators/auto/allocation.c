#include "integrators/auto/allocation.h"

#include <string.h>

enum { SIDE = AG_ALLOCATION_SIDE, CELLS = AG_ALLOCATION_CELLS, COUNTS = AG_CAMERA_COUNTS, PRICES = 9 };

/* A cell may have missed its rare paths, so it takes this much of the whole picture's mean. */
static const float PRIOR = 0.1f;
/* Each doubling of a sample's cost must gain 2^this, or more paths everywhere would seem as good as few. */
static const double THRIFT = 0.08;

typedef float cell_table[CELLS][COUNTS];

static void smooth(const cell_table in, cell_table out) {
    float mean[COUNTS] = {0};
    for (int cell = 0; cell < CELLS; cell++)
        for (int bits = 0; bits < COUNTS; bits++)
            mean[bits] += in[cell][bits] / CELLS;
    for (int cell = 0; cell < CELLS; cell++) {
        for (int bits = 0; bits < COUNTS; bits++)
            out[cell][bits] = PRIOR * mean[bits];
        for (int tap = 0; tap < 9; tap++) {
            const int x = cell % SIDE + tap % 3 - 1, y = cell / SIDE + tap / 3 - 1;
            const float *near = x < 0 || x >= SIDE || y < 0 || y >= SIDE ? in[cell] : in[y * SIDE + x];
            const float weight =
                (1.0f - PRIOR) * (tap % 3 == 1 ? 0.5f : 0.25f) * (tap / 3 == 1 ? 0.5f : 0.25f);
            for (int bits = 0; bits < COUNTS; bits++)
                out[cell][bits] += weight * near[bits];
        }
    }
}

/* `price` is the variance that a path must remove. */
static uint8_t best_bits(const float variances[COUNTS], float price) {
    uint8_t bits = 0;
    while (bits + 1 < COUNTS && variances[bits] - variances[bits + 1] > price * (float)(1 << bits))
        bits++;
    return bits;
}

typedef struct outcome {
    double variance, cost;
} outcome;

/* An allocation would flatter the paths that it was made for, so each half is judged by the other's. */
static outcome try_price(const ag_cell_variances *variances, const ag_cell_variances *smoothed,
                         ag_sample_cost cost, float price) {
    double variance = 0.0, paths = 0.0;
    for (int half = 0; half < 2; half++)
        for (int cell = 0; cell < CELLS; cell++) {
            const uint8_t bits = best_bits(smoothed->halves[1 - half][cell], 0.5f * price);
            variance += variances->halves[half][cell][bits];
            paths += 1 << bits;
        }
    return (outcome){variance, cost.fixed + cost.per_camera_path * paths / (2 * CELLS)};
}

double ag_allocate_camera_paths(const ag_cell_variances *variances, ag_sample_cost cost, bool may_split,
                                ag_allocation *out) {
    ag_cell_variances smoothed;
    for (int half = 0; half < 2; half++)
        smooth(variances->halves[half], smoothed.halves[half]);
    const outcome even = try_price(variances, &smoothed, cost, INFINITY);
    outcome best = even;
    float best_price = INFINITY;
    const float highest = (float)(even.variance * cost.per_camera_path / even.cost / CELLS);
    for (int i = 0; may_split && i < PRICES; i++) {
        const float price = ldexpf(highest, -i);
        const outcome tried = try_price(variances, &smoothed, cost, price);
        if (tried.variance * pow(tried.cost / best.cost, 1.0 + THRIFT) < best.variance)
            best = tried, best_price = price;
    }
    out->splits_pixels = false;
    for (int cell = 0; cell < CELLS; cell++) {
        float whole[COUNTS];
        for (int bits = 0; bits < COUNTS; bits++)
            whole[bits] = smoothed.halves[0][cell][bits] + smoothed.halves[1][cell][bits];
        out->camera_bits[cell] = best_bits(whole, best_price);
        out->splits_pixels |= out->camera_bits[cell] > 0;
    }
    return best.variance * best.cost;
}
