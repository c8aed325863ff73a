/* Two pictures of one size, and the steps of comparing them. */
#ifndef AG_ANALYSIS_COMPARE_PAIR_H
#define AG_ANALYSIS_COMPARE_PAIR_H

#include "image/image.h"

#include <argali/compare.h>

enum { AG_COLOR_CHANNELS = 3 };

typedef struct ag_estimate {
    const float *value[AG_COLOR_CHANNELS];
    const float *variance[AG_COLOR_CHANNELS]; /* Of each value; NULL if the file does not tell. */
    double degrees_of_freedom;                /* Of each variance. */
    double samples;                           /* Per pixel. */
    double clamp, max_depth;                  /* Infinite if there is none; NaN if the file does not tell. */
    bool merges_photons;
} ag_estimate;

typedef struct ag_pair {
    uint32_t width, height;
    ag_estimate image, reference;
    bool same_estimator; /* Both have variances, and would have the same noise at the same sample count. */
    bool holds_radiance; /* Either may be brighter than white. */
} ag_pair;

typedef struct ag_window {
    size_t left, top, right, bottom; /* All inclusive. */
} ag_window;

/* A pixel and its neighbours. */
static inline ag_window ag_pair_around(const ag_pair *pair, uint32_t x, uint32_t y) {
    return (ag_window){x - (x > 0), y - (y > 0), x + (x + 1 < pair->width), y + (y + 1 < pair->height)};
}

/* The length of a square's side that lies inside a picture of this size. */
static inline uint32_t ag_clipped(uint32_t start, uint32_t side, uint32_t size) {
    return side < size - start ? side : size - start;
}

static inline bool ag_pair_is_finite(const ag_pair *pair, size_t pixel) {
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++)
        if (!isfinite(pair->image.value[c][pixel]) || !isfinite(pair->reference.value[c][pixel]))
            return false;
    return true;
}

static inline double ag_pair_difference(const ag_pair *pair, size_t channel, size_t pixel) {
    return (double)pair->image.value[channel][pixel] - pair->reference.value[channel][pixel];
}

/* A tenth of the reference's mean. It keeps dark pixels from ruling the relative differences. */
double ag_pair_floor(const ag_pair *pair);

static inline double ag_pair_relative_difference(const ag_pair *pair, size_t channel, size_t pixel,
                                                 double floor) {
    const double difference = ag_pair_difference(pair, channel, pixel);
    const double reference = pair->reference.value[channel][pixel];
    return difference == 0.0 ? 0.0 : difference / sqrt(reference * reference + floor * floor);
}

/* Fills in the figures that need no variance, which start as 0. Returns whether the pixels that are not
 * finite are the same in both. */
bool ag_measure_differences(const ag_pair *pair, double floor, ag_comparison *result);

/* Fills in FLIP and its map, after those figures. 0 threads means all. False if memory runs out. */
bool ag_measure_flip(const ag_pair *pair, uint32_t threads, ag_comparison *result);

/* The most that one path is seen to add to a pixel of `side`, which is one of the pair's two. */
double ag_largest_firefly(const ag_pair *pair, const ag_estimate *side);

/* From the headers. The caller frees *methods. The list fails only if memory runs out. */
bool ag_merges_photons(const ag_image *image);
bool ag_same_estimator(const ag_image *image, const ag_image *reference);
bool ag_list_biased_methods(const ag_image *image, bool denoised, ag_biased_method **methods, size_t *count);

/* Fills in both kinds of region and mean_ratio_error. At least one side has variances. False if memory runs
 * out. */
bool ag_find_bias(const ag_pair *pair, ag_comparison *result);

/* Fills a zeroed *out with display values; the caller frees it. False if memory runs out. */
bool ag_draw_differences(const ag_pair *pair, double floor, const ag_comparison *result, ag_image *out);
/* Likewise FLIP's map: in false colour, or else as grey values. */
bool ag_draw_flip(const ag_comparison *result, bool in_color, ag_image *out);

#endif
