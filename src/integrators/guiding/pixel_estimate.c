#include "integrators/guiding/pixel_estimate.h"

#include <stdlib.h>

enum { LEAST_SIDE_BITS = 2, MOST_BLOCKS = 1 << 13 };

static const double DARK = 0.1; /* Of the typical level, as in the film's relative error. */

bool ag_pixel_estimate_start(ag_pixel_estimate *estimate, ag_region crop) {
    *estimate = (ag_pixel_estimate){.crop = crop, .side_bits = LEAST_SIDE_BITS - 1};
    do {
        estimate->side_bits++;
        estimate->columns = ((crop.width - 1) >> estimate->side_bits) + 1;
        estimate->rows = ((crop.height - 1) >> estimate->side_bits) + 1;
    } while (ag_block_count(estimate) > MOST_BLOCKS);
    estimate->blocks = calloc(ag_block_count(estimate), sizeof *estimate->blocks);
    estimate->inverse_levels = calloc(ag_block_count(estimate), sizeof *estimate->inverse_levels);
    return estimate->blocks && estimate->inverse_levels;
}

void ag_pixel_estimate_free(ag_pixel_estimate *estimate) {
    free(estimate->blocks);
    free(estimate->inverse_levels);
}

/* Blocks count up to a multiple of the mean. Where light is seldom found, any block that found it looks
 * bright, so the multiple grows with the share of black ones. */
static double typical_level(const ag_pixel_estimate *estimate) {
    const ag_pixel_block *end = estimate->blocks + ag_block_count(estimate);
    double lit = 0.0, typical = INFINITY;
    for (const ag_pixel_block *block = estimate->blocks; block < end; block++)
        lit += block->sum > 0.0;
    for (int round = 0; round < 4; round++) {
        double sum = 0.0;
        for (const ag_pixel_block *block = estimate->blocks; block < end; block++)
            sum += block->sum > 0.0
                       ? fmin(block->sum / block->count, 4.0 * typical * ag_block_count(estimate) / lit)
                       : 0.0;
        typical = sum / ag_block_count(estimate);
    }
    return typical > 1e-30 && typical < 1e30 ? typical : 0.0;
}

static float darkest_around(const ag_pixel_estimate *estimate, uint32_t column, uint32_t row) {
    float darkest = INFINITY;
    for (uint32_t y = row - (row > 0); y <= ag_min_u32(row + 1, estimate->rows - 1); y++)
        for (uint32_t x = column - (column > 0); x <= ag_min_u32(column + 1, estimate->columns - 1); x++)
            darkest = ag_min(darkest, estimate->blocks[y * estimate->columns + x].level);
    return darkest;
}

void ag_pixel_estimate_update(ag_pixel_estimate *estimate, double relative_variance) {
    const double typical = typical_level(estimate), prior_count = 1.0 + 4.0 * relative_variance;
    if (typical == 0.0)
        return;
    estimate->typical = (float)typical;
    for (ag_pixel_block *block = estimate->blocks; block < estimate->blocks + ag_block_count(estimate);
         block++)
        block->level =
            (float)hypot((block->sum + prior_count * typical) / (block->count + prior_count), DARK * typical);
    for (uint32_t i = 0; i < ag_block_count(estimate); i++)
        estimate->inverse_levels[i] =
            1.0f / darkest_around(estimate, i % estimate->columns, i / estimate->columns);
}
