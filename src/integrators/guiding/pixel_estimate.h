/* A rough picture of the reflected light, in blocks of pixels. Errors count relative to it. */
#ifndef AG_INTEGRATORS_GUIDING_PIXEL_ESTIMATE_H
#define AG_INTEGRATORS_GUIDING_PIXEL_ESTIMATE_H

#include "integrators/sink.h"

typedef struct ag_pixel_block {
    double sum, count; /* Of all samples so far. */
    float level;       /* The estimate. Positive once `typical` is. */
} ag_pixel_block;

typedef struct ag_pixel_estimate {
    ag_region crop;
    uint32_t side_bits, columns, rows;
    ag_pixel_block *blocks;
    float
        *inverse_levels; /* For each block, of the darkest around it, since a block may lie across an edge. */
    float typical;       /* A mean that a few bright blocks do not rule. 0 until there is light. */
} ag_pixel_estimate;

bool ag_pixel_estimate_start(ag_pixel_estimate *estimate, ag_region crop); /* False when memory runs out. */
void ag_pixel_estimate_free(ag_pixel_estimate *estimate);                  /* Also after that. */

static inline uint32_t ag_block_count(const ag_pixel_estimate *estimate) {
    return estimate->columns * estimate->rows;
}

static inline uint32_t ag_block_of(const ag_pixel_estimate *estimate, ag_pixel pixel) {
    return ((pixel.y - estimate->crop.y) >> estimate->side_bits) * estimate->columns +
           ((pixel.x - estimate->crop.x) >> estimate->side_bits);
}

/* From the sums. The noisier a sample, by its relative variance, the more a block leans on the typical level.
 */
void ag_pixel_estimate_update(ag_pixel_estimate *estimate, double relative_variance);

#endif
