/* Two pictures of one size, and the steps of comparing them. */
#ifndef AG_IMAGE_COMPARE_PAIR_H
#define AG_IMAGE_COMPARE_PAIR_H

#include "image/image.h"

#include <argali/compare.h>

enum { AG_COLOR_CHANNELS = 3 };

typedef struct ag_estimate {
    const float *value[AG_COLOR_CHANNELS];
    const float *variance[AG_COLOR_CHANNELS]; /* Of each value; NULL if the file does not tell. */
    double degrees_of_freedom;                /* Of each variance. */
    double samples;                           /* Per pixel. */
} ag_estimate;

typedef struct ag_pair {
    uint32_t width, height;
    ag_estimate image, reference;
} ag_pair;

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

/* Fills in the regions and mean_ratio_error. At least one side has variances. False if memory runs out. */
bool ag_find_bias(const ag_pair *pair, ag_comparison *result);

/* Fills a zeroed *out with display values; the caller frees it. False if memory runs out. */
bool ag_draw_differences(const ag_pair *pair, double floor, const ag_comparison *result, ag_image *out);

#endif
