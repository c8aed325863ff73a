/* FLIP's filters. Each is separable, and is stored as one half of its factor along an axis. */
#ifndef AG_ANALYSIS_COMPARE_FLIP_FILTERS_H
#define AG_ANALYSIS_COMPARE_FLIP_FILTERS_H

#include <stdbool.h>

enum { AG_FLIP_RADIUS = 10 }; /* Three deviations of the widest Gaussian, in pixels. */

typedef struct ag_flip_filter {
    float weights[AG_FLIP_RADIUS + 1]; /* From the centre outwards. */
    int radius;
} ag_flip_filter;

typedef struct ag_flip_filters {
    /* The eye's contrast sensitivity. That to blue and yellow is the sum of two filters. */
    ag_flip_filter achromatic, red_green, blue_yellow[2];
    /* A Gaussian and its derivatives. The first, `edge`, is odd; all other filters are even. */
    ag_flip_filter smooth, edge, point;
} ag_flip_filters;

ag_flip_filters ag_flip_make_filters(void);

#endif
