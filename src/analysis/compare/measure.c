/* The figures of a comparison. */
#include "analysis/compare/pair.h"

static const double RELATIVE_FLOOR = 0.1;

static bool same_non_finite_values(const ag_pair *pair, size_t pixel) {
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        const float a = pair->image.value[c][pixel], b = pair->reference.value[c][pixel];
        if (a != b && !(isnan(a) && isnan(b)))
            return false;
    }
    return true;
}

double ag_pair_floor(const ag_pair *pair) {
    double sum = 0.0, count = 0.0;
    for (size_t pixel = 0; pixel < (size_t)pair->width * pair->height; pixel++) {
        for (size_t c = 0; c < AG_COLOR_CHANNELS && ag_pair_is_finite(pair, pixel); c++) {
            sum += fabsf(pair->reference.value[c][pixel]);
            count++;
        }
    }
    return RELATIVE_FLOOR * sum / fmax(count, 1.0);
}

bool ag_measure_differences(const ag_pair *pair, double floor, ag_comparison *result) {
    const size_t pixels = (size_t)pair->width * pair->height;
    double differences[AG_COLOR_CHANNELS] = {0}, references[AG_COLOR_CHANNELS] = {0};
    bool non_finite_match = true;
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        if (!ag_pair_is_finite(pair, pixel)) {
            result->non_finite_pixels++;
            non_finite_match &= same_non_finite_values(pair, pixel);
            continue;
        }
        for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
            const double difference = ag_pair_difference(pair, c, pixel);
            const double relative = ag_pair_relative_difference(pair, c, pixel, RELATIVE_FLOOR);
            const double scale_free = ag_pair_relative_difference(pair, c, pixel, floor);
            differences[c] += difference;
            references[c] += pair->reference.value[c][pixel];
            result->mse += difference * difference;
            result->relative_mse += relative * relative;
            result->relative_error += scale_free * scale_free;
            result->largest_difference = fmax(result->largest_difference, fabs(difference));
        }
    }
    const double count = fmax((double)(AG_COLOR_CHANNELS * (pixels - result->non_finite_pixels)), 1.0);
    result->mse /= count;
    result->relative_mse /= count;
    result->relative_error = sqrt(result->relative_error / count);
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++)
        result->mean_ratio[c] = differences[c] == 0.0 ? 1.0 : 1.0 + differences[c] / references[c];
    return non_finite_match;
}
