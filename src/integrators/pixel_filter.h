/* The pixel filter both ways: from a pixel to a film position, and from a film position to a pixel.
 *
 * Film positions are drawn from the filter, so every sample weighs the same and belongs to one pixel. Where
 * the filter has negative lobes, a sample is a path drawn from its positive part less one from its negative
 * part. Their weights differ by exactly 1, so an even picture stays free of noise. */
#ifndef AG_INTEGRATORS_PIXEL_FILTER_H
#define AG_INTEGRATORS_PIXEL_FILTER_H

#include "base/simd/lane_vec.h"
#include "scene/filter.h"

enum { AG_FILTER_QUANTILES = 1024 };

typedef struct ag_filter_axis {
    float scale;                                 /* Makes the filter's integral along the axis 1. */
    float negative_mass;                         /* The size of its negative part then. */
    float quantiles[2][AG_FILTER_QUANTILES + 1]; /* Of the positive part and of the negative one. */
} ag_filter_axis;

typedef struct ag_filter_table {
    ag_pixel_filter filter;
    ag_filter_axis axes[2];
    float negative_mass; /* The weight of the path that is subtracted; 0 if there is none. */
    float dropped_mass;  /* That of the negative part, if it is left out. */
} ag_filter_table;

void ag_filter_tabulate(ag_filter_table *table, const ag_pixel_filter *filter, bool drops_negative_part);

/* A position from the pixel's top left corner, distributed as one part of the filter. */
vvec2 ag_filter_position(const ag_filter_table *table, bool in_negative_part, vvec2 u);

/* Draws one of the pixels along an axis that a film position counts for. The result is whole, and may lie
 * outside the image. With *factor as its weight, each expects the filter's value along that axis. */
vfloat ag_filter_pixel(const ag_filter_table *table, int axis, vfloat film, vfloat u, vfloat *factor);

/* A splat's weight, times the factors of its column and its row. */
static inline vfloat ag_filter_weigh(const ag_filter_table *table, vfloat weight, vvec2 factors) {
    weight = weight * factors.x * factors.y;
    if (table->dropped_mass > 0.0f)
        weight = vat_least(weight, 0.0f) / (1.0f + table->dropped_mass);
    return weight;
}

#endif
