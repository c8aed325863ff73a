#include "analysis/compare/flip_filters.h"

#include <math.h>

/* FLIP's standard viewer, who sees 3840 pixels across 0.7 m from 0.7 m away. */
static const double PIXELS_PER_DEGREE = 3840.0 * M_PI / 180.0;
static const double EDGE_DEGREES = 0.082; /* The width of the eye's edge detector, from peak to trough. */

static double sum_of(const ag_flip_filter *even) {
    double sum = even->weights[0];
    for (int x = 1; x <= even->radius; x++)
        sum += 2.0 * even->weights[x];
    return sum;
}

static ag_flip_filter scaled(ag_flip_filter filter, double factor) {
    for (int x = 0; x <= filter.radius; x++)
        filter.weights[x] = (float)(filter.weights[x] * factor);
    return filter;
}

static ag_flip_filter normalised(ag_flip_filter even) {
    return scaled(even, 1.0 / sum_of(&even));
}

/* 1 at the centre. Beyond five deviations its weights are lost in rounding. */
static ag_flip_filter gaussian(double deviation, int most_radius) {
    ag_flip_filter filter = {.radius = (int)fmin(most_radius, 5.0 * deviation)};
    for (int x = 0; x <= filter.radius; x++)
        filter.weights[x] = (float)exp(-0.5 * x * x / (deviation * deviation));
    return filter;
}

/* A factor of a sqrt(pi / b) exp(-pi^2 (x^2 + y^2) / b), with x and y in degrees. */
static ag_flip_filter sensitivity(double a, double b) {
    return scaled(gaussian(PIXELS_PER_DEGREE * sqrt(0.5 * b) / M_PI, AG_FLIP_RADIUS),
                  sqrt(a * sqrt(M_PI / b)));
}

/* Makes the positive weights sum to 1 and the negative ones to -1. */
static ag_flip_filter balanced(ag_flip_filter even) {
    double sums[2] = {0.0, 0.0};
    for (int x = -even.radius; x <= even.radius; x++) {
        const float weight = even.weights[x < 0 ? -x : x];
        sums[weight > 0.0f] += fabsf(weight);
    }
    for (int x = 0; x <= even.radius; x++)
        even.weights[x] = (float)(even.weights[x] / sums[even.weights[x] > 0.0f]);
    return even;
}

ag_flip_filters ag_flip_make_filters(void) {
    const ag_flip_filter wide = sensitivity(34.1, 0.04), narrow = sensitivity(13.5, 0.025);
    const double blue_yellow_scale = 1.0 / hypot(sum_of(&wide), sum_of(&narrow));

    const double deviation = 0.5 * EDGE_DEGREES * PIXELS_PER_DEGREE;
    const ag_flip_filter smooth = gaussian(deviation, (int)ceil(3.0 * deviation));
    ag_flip_filter edge = smooth, point = smooth;
    for (int x = 0; x <= smooth.radius; x++) {
        edge.weights[x] *= (float)x;
        point.weights[x] *= (float)(x * x / (deviation * deviation) - 1.0);
    }
    return (ag_flip_filters){
        .achromatic = normalised(sensitivity(1.0, 0.0047)),
        .red_green = normalised(sensitivity(1.0, 0.0053)),
        .blue_yellow = {scaled(wide, blue_yellow_scale), scaled(narrow, blue_yellow_scale)},
        .smooth = normalised(smooth),
        .edge = scaled(edge, 2.0 / sum_of(&edge)), /* Each half sums to 1. */
        .point = balanced(point)};
}
