/* The largest share of a pixel that one path of an image is seen to carry. */
#include "analysis/compare/pair.h"

/* A variance from 16 batches of normal noise is never this many times its neighbours'. */
static const double OUTLIER_RATIO = 16.0;

typedef struct site {
    const ag_pair *pair;
    size_t channel;
    uint32_t x, y;
} site;

/* Where a file states none, the squared difference stands in for the variance. */
static double variance_at(const ag_estimate *side, site at, size_t pixel) {
    if (side->variance[at.channel])
        return side->variance[at.channel][pixel];
    const double difference = ag_pair_difference(at.pair, at.channel, pixel);
    return difference * difference;
}

/* Two neighbours may be as noisy: other fireflies, or the next pixels along an edge. */
static bool variance_stands_out(const ag_estimate *side, site at) {
    const ag_window around = ag_pair_around(at.pair, at.x, at.y);
    const double limit = variance_at(side, at, (size_t)at.y * at.pair->width + at.x) / OUTLIER_RATIO;
    uint32_t noisy = 0;
    for (size_t row = around.top; row <= around.bottom; row++)
        for (size_t column = around.left; column <= around.right; column++)
            noisy += variance_at(side, at, row * at.pair->width + column) > limit;
    return noisy > 0 && noisy <= 3;
}

static double brightest_around(const ag_estimate *side, site at) {
    const ag_window around = ag_pair_around(at.pair, at.x, at.y);
    float brightest = 0.0f;
    for (size_t row = around.top; row <= around.bottom; row++)
        for (size_t column = around.left; column <= around.right; column++)
            brightest = fmaxf(brightest, side->value[at.channel][row * at.pair->width + column]);
    return brightest;
}

/* k paths that each add j give a pixel the mean k j and the variance k j^2. So j is the deviation if the path
 * is alone, and otherwise at least variance / mean. What the other image has there too, in brightness or in
 * noise, is an edge or a highlight: fireflies do not strike twice. */
static double firefly_at(const ag_estimate *side, const ag_estimate *other, site at) {
    const size_t pixel = (size_t)at.y * at.pair->width + at.x;
    const double value = side->value[at.channel][pixel], variance = variance_at(side, at, pixel);
    const double excess = value - brightest_around(other, at);
    if (!(excess > 0.0 && variance > 0.0) || (other->variance[at.channel] && variance_stands_out(other, at)))
        return 0.0;
    return fmin(excess, variance_stands_out(side, at) ? sqrt(variance) : variance / value);
}

double ag_largest_firefly(const ag_pair *pair, const ag_estimate *side) {
    const ag_estimate *other = side == &pair->image ? &pair->reference : &pair->image;
    double largest = 0.0;
    for (uint32_t y = 0; y < pair->height; y++)
        for (uint32_t x = 0; x < pair->width; x++)
            for (size_t c = 0; c < AG_COLOR_CHANNELS; c++)
                if (ag_pair_is_finite(pair, (size_t)y * pair->width + x))
                    largest = fmax(largest, firefly_at(side, other, (site){pair, c, x, y}));
    return largest;
}
