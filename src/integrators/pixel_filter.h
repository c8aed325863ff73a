/* The pixel filter both ways: from a pixel to a film position, and from a film position to a pixel. */
#ifndef AG_INTEGRATORS_PIXEL_FILTER_H
#define AG_INTEGRATORS_PIXEL_FILTER_H

#include "base/simd/lane_vec.h"
#include "integrators/task.h"

enum { AG_FILTER_QUANTILES = 1024 };

typedef struct ag_filter_table {
    ag_pixel_filter kind;
    float scale; /* Makes the filter's integral along one axis 1. */
    float quantiles[AG_FILTER_QUANTILES + 1];
} ag_filter_table;

void ag_filter_tabulate(ag_filter_table *table, ag_pixel_filter kind);

/* A position along one axis, from the pixel's low edge, distributed as the filter. */
vfloat ag_filter_position(const ag_filter_table *table, vfloat u);

/* Draws one of the pixels along an axis that a film position counts for, and multiplies *weight so that each
 * expects the filter's value. The result is whole, and may lie outside the image. */
vfloat ag_filter_pixel(const ag_filter_table *table, vfloat film, vfloat u, vfloat *weight);

#endif
