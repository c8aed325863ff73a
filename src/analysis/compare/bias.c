/* Telling bias from noise. Every square of a quadtree over the picture, from single pixels to the whole, gets
 * a test of whether its differences sum to zero. docs/comparing.md has the method. */
#include "analysis/compare/correlation.h"

#include <float.h>
#include <stdlib.h>

static const double FALSE_ALARM_RATE = 0.01; /* For the whole comparison. */

typedef struct square {
    uint32_t x, y, side;
} square;

typedef struct channel_sums {
    double pixels, difference, reference;
    double noisy_variance, clean_variance;
    double variance_spread; /* The sum of variance^2 / degrees of freedom. */
} channel_sums;

typedef struct sums {
    channel_sums channels[AG_COLOR_CHANNELS];
} sums;

typedef struct search {
    const ag_pair *pair;
    const ag_estimate *noisy, *clean; /* The clean one has variances. */
    double noise_ratio;               /* The typical noisy variance over the clean one. */
    ag_correlation correlation;
    double image_firefly, reference_firefly; /* The size of the paths that each side may have missed. */
    uint32_t levels;
    double tolerance;
    ag_biased_region *regions;
    size_t region_count, region_capacity;
    bool out_of_memory;
} search;

/* The range of both pictures' values in and around a pixel. */
static float contrast_around(const ag_pair *pair, size_t channel, uint32_t x, uint32_t y) {
    float low = INFINITY, high = -INFINITY;
    const ag_window around = ag_pair_around(pair, x, y);
    for (size_t row = around.top; row <= around.bottom; row++) {
        for (size_t column = around.left; column <= around.right; column++) {
            const float a = pair->image.value[channel][row * pair->width + column];
            const float b = pair->reference.value[channel][row * pair->width + column];
            if (isfinite(a + b)) {
                low = ag_min(low, ag_min(a, b));
                high = ag_max(high, ag_max(a, b));
            }
        }
    }
    return ag_max(high - low, 0.0f);
}

/* NaN if it is not known. A pixel on an edge states no variance if all its samples fell on one side, so it
 * gets at least what one sample on the other side would add. */
static double stated_variance(const ag_estimate *side, size_t channel, size_t pixel, double contrast) {
    const double stated = side->variance[channel] ? side->variance[channel][pixel] : NAN;
    const double one_sample = contrast / side->samples;
    return stated >= 0.0 && isfinite(stated) ? fmax(stated, one_sample * one_sample) : NAN;
}

static sums sums_of_pixel(const search *state, uint32_t x, uint32_t y) {
    const size_t pixel = (size_t)y * state->pair->width + x;
    sums result = {0};
    if (!ag_pair_is_finite(state->pair, pixel))
        return result;
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        const double contrast = contrast_around(state->pair, c, x, y);
        const double noisy = stated_variance(state->noisy, c, pixel, contrast);
        const double clean = stated_variance(state->clean, c, pixel, contrast);
        channel_sums *sum = &result.channels[c];
        sum->pixels = 1.0;
        sum->difference = ag_pair_difference(state->pair, c, pixel);
        sum->reference = state->pair->reference.value[c][pixel];
        sum->clean_variance = isnan(clean) ? 0.0 : clean;
        if (isnan(noisy + clean)) {
            /* If there is no bias, the squared difference estimates the variance of both sides together. */
            sum->noisy_variance = sum->difference * sum->difference - sum->clean_variance;
        } else {
            sum->noisy_variance = noisy;
            sum->variance_spread = noisy * noisy / state->noisy->degrees_of_freedom +
                                   clean * clean / state->clean->degrees_of_freedom;
        }
    }
    return result;
}

static void add_sums(sums *total, const sums *part) {
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        total->channels[c].pixels += part->channels[c].pixels;
        total->channels[c].difference += part->channels[c].difference;
        total->channels[c].reference += part->channels[c].reference;
        total->channels[c].noisy_variance += part->channels[c].noisy_variance;
        total->channels[c].clean_variance += part->channels[c].clean_variance;
        total->channels[c].variance_spread += part->channels[c].variance_spread;
    }
}

static void measure_cell(const search *state, uint32_t left, uint32_t top, ag_mean *log_ratio) {
    double noisy = 0.0, clean = 0.0;
    for (uint32_t y = 0; y < ag_clipped(top, AG_CELL_SIDE, state->pair->height); y++) {
        for (uint32_t x = 0; x < ag_clipped(left, AG_CELL_SIDE, state->pair->width); x++) {
            const sums pixel = sums_of_pixel(state, left + x, top + y);
            for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
                noisy += pixel.channels[c].noisy_variance;
                clean += pixel.channels[c].clean_variance;
            }
        }
    }
    if (noisy > 0.0 && clean > 0.0)
        ag_mean_add(log_ratio, log(noisy / clean));
}

/* Each cell counts the same, so a few bright pixels cannot sway the result. */
static void measure_noise_ratio(search *state) {
    ag_mean log_ratio = {0};
    for (uint32_t y = 0; y < state->pair->height; y += AG_CELL_SIDE)
        for (uint32_t x = 0; x < state->pair->width; x += AG_CELL_SIDE)
            measure_cell(state, x, y, &log_ratio);
    state->noise_ratio = exp(ag_mean_value(log_ratio));
    /* The part of a variance that rare paths make falls only as 1 / samples, and may be in no typical cell.
     */
    const double by_samples =
        state->pair->same_estimator ? state->clean->samples / state->noisy->samples : 1.0;
    if (by_samples > 1.0)
        state->noise_ratio = fmax(state->noise_ratio, by_samples);
    else if (by_samples < 1.0)
        state->noise_ratio = fmin(state->noise_ratio, by_samples);
    if (state->noise_ratio < 1.0 && state->noisy->variance[0]) {
        const ag_estimate *cleaner = state->noisy;
        state->noisy = state->clean;
        state->clean = cleaner;
        state->noise_ratio = 1.0 / state->noise_ratio;
    }
}

/* How much the variance of a side would grow if it were as bright as the other. */
static double growth_of(const search *state, const ag_estimate *side, const channel_sums *sum) {
    const double most = 4.0, image = sum->reference + sum->difference;
    const double ratio = side == &state->pair->image ? sum->reference / image : image / sum->reference;
    return side->variance[0] && ratio > 1.0 ? fmin(ratio, most) : 1.0;
}

/* If a side is off by d only because it missed samples that each move it by b, it missed d / b of them, and
 * its variance lacks d b. This is a score test: it takes the variance that would hold if there were no bias.
 * For a Poisson count it gives t^2 = d / b, and Chernoff's bound on so large a shortfall is exp(-t^2 / 2).
 * The darker side may have missed fireflies, and the brighter one black samples. */
static double missed_variance(const search *state, const ag_estimate *side, const channel_sums *sum) {
    const bool is_image = side == &state->pair->image;
    const double surplus = is_image ? sum->difference : -sum->difference;
    if (surplus <= 0.0)
        return -surplus * (is_image ? state->image_firefly : state->reference_firefly);
    const double value = fabs(sum->reference + (is_image ? sum->difference : 0.0)) / sum->pixels;
    return side->variance[0] ? surplus * value / side->samples : 0.0;
}

/* A render that misses a rare bright path is both too dark and too sure of itself. So its variance grows with
 * what it lacks. The cleaner render knows of that path, so its variance, scaled up, is also a lower bound. */
static double variance_of(const search *state, const channel_sums *sum, uint32_t side) {
    const double rounding = FLT_EPSILON * (fabs(sum->reference) + fabs(sum->difference));
    const double noisy = fmax(sum->noisy_variance * growth_of(state, state->noisy, sum),
                              state->noise_ratio * sum->clean_variance) +
                         missed_variance(state, state->noisy, sum);
    const double clean =
        sum->clean_variance * growth_of(state, state->clean, sum) + missed_variance(state, state->clean, sum);
    return noisy * ag_correlation_factor(state->correlation, state->noisy, side) +
           clean * ag_correlation_factor(state->correlation, state->clean, side) + rounding * rounding;
}

/* Welch's t, turned into a normal deviate by Wallace's approximation (1959). */
static double sigma_of(const search *state, const channel_sums *sum, uint32_t side) {
    const double t_squared = sum->difference * sum->difference / variance_of(state, sum, side);
    if (sum->variance_spread == 0.0)
        return sqrt(t_squared);
    const double stated = sum->noisy_variance + sum->clean_variance;
    const double freedom = fmax(stated * stated / sum->variance_spread, 1.0);
    return sqrt(freedom * log1p(t_squared / freedom)) * (8.0 * freedom + 1.0) / (8.0 * freedom + 3.0);
}

static double squares_across(uint32_t size, uint32_t side) {
    return ceil((double)size / side);
}

/* Each level of the tree gets the same share of the false alarms, and splits it among its tests. */
static bool is_significant(const search *state, double sigma, uint32_t side) {
    const double tests = AG_COLOR_CHANNELS * squares_across(state->pair->width, side) *
                         squares_across(state->pair->height, side);
    return erfc(sigma * M_SQRT1_2) * tests * state->levels < FALSE_ALARM_RATE;
}

/* The sigma is 0 if the square is not biased. */
static ag_biased_region test_square(const search *state, square at, const sums *total) {
    ag_biased_region region = {.x = at.x,
                               .y = at.y,
                               .width = ag_clipped(at.x, at.side, state->pair->width),
                               .height = ag_clipped(at.y, at.side, state->pair->height)};
    for (uint32_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        const channel_sums *sum = &total->channels[c];
        if (fabs(sum->difference) <= state->tolerance * fabs(sum->reference))
            continue;
        const double sigma = sigma_of(state, sum, at.side);
        if (sigma > region.sigma && is_significant(state, sigma, at.side)) {
            region.channel = c;
            region.ratio = 1.0 + sum->difference / sum->reference;
            region.sigma = sigma;
        }
    }
    return region;
}

/* A biased square takes the place of the regions inside it, which start at `first`, if its evidence is
 * stronger. The two largest sizes never do: they would say little about where to look. */
static void record(search *state, ag_biased_region region, uint32_t side, size_t first) {
    const bool is_large = side >= 1U << state->levels >> 2;
    for (size_t i = first; i < state->region_count; i++)
        if (is_large || state->regions[i].sigma > region.sigma)
            return;
    if (!ag_reserve((void *)&state->regions, &state->region_capacity, first + 1, sizeof region)) {
        state->out_of_memory = true;
        return;
    }
    state->regions[first] = region;
    state->region_count = first + 1;
}

static sums search_square(search *state, square at) {
    const size_t first = state->region_count;
    const uint32_t half = at.side / 2;
    sums total = half == 0 ? sums_of_pixel(state, at.x, at.y) : (sums){0};
    for (uint32_t quarter = 0; half > 0 && quarter < 4; quarter++) {
        const square inner = {at.x + quarter % 2 * half, at.y + quarter / 2 * half, half};
        if (inner.x < state->pair->width && inner.y < state->pair->height) {
            const sums part = search_square(state, inner);
            add_sums(&total, &part);
        }
    }
    const ag_biased_region region = test_square(state, at, &total);
    if (region.sigma > 0.0)
        record(state, region, at.side, first);
    return total;
}

static int strongest_first(const void *first, const void *second) {
    const ag_biased_region *a = first, *b = second;
    if (a->sigma != b->sigma)
        return a->sigma > b->sigma ? -1 : 1;
    return a->y != b->y ? (int)a->y - (int)b->y : (int)a->x - (int)b->x;
}

/* The caller owns the regions, even if memory ran out. */
static bool find_regions(search state, square whole, ag_biased_region **regions, size_t *count, sums *total) {
    *total = search_square(&state, whole);
    if (state.region_count > 0)
        qsort(state.regions, state.region_count, sizeof *state.regions, strongest_first);
    *regions = state.regions;
    *count = state.region_count;
    return !state.out_of_memory;
}

/* Two sides get no benefit of the doubt: one that was told to drop more light than the other, and one whose
 * rare paths the other would show in its own variance. A much longer render need not show them, since its
 * Sobol points may give every batch the same number. */
static double missed_path_size(const ag_pair *pair, const ag_estimate *side, const ag_estimate *other) {
    const bool drops_more = side->clamp < other->clamp || side->max_depth < other->max_depth;
    const bool other_shows_them = pair->same_estimator && other->samples < 2.0 * side->samples;
    return drops_more || other_shows_them ? 0.0 : ag_largest_firefly(pair, side);
}

bool ag_find_bias(const ag_pair *pair, ag_comparison *result) {
    const bool reference_is_clean = pair->reference.variance[0] != NULL;
    search state = {.pair = pair,
                    .noisy = reference_is_clean ? &pair->image : &pair->reference,
                    .clean = reference_is_clean ? &pair->reference : &pair->image,
                    .correlation = ag_measure_correlation(pair),
                    .image_firefly = missed_path_size(pair, &pair->image, &pair->reference),
                    .reference_firefly = missed_path_size(pair, &pair->reference, &pair->image),
                    .levels = 1,
                    .tolerance = result->tolerance};
    square whole = {.side = 1};
    for (; whole.side < pair->width || whole.side < pair->height; whole.side *= 2)
        state.levels++;
    measure_noise_ratio(&state);
    sums total;
    if (!find_regions(state, whole, &result->regions, &result->region_count, &total))
        return false;
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        const channel_sums *sum = &total.channels[c];
        const double error = sqrt(variance_of(&state, sum, whole.side));
        result->mean_ratio_error[c] = error > 0.0 ? error / fabs(sum->reference) : 0.0;
    }
    /* What only missed paths can explain is in doubt. */
    state.image_firefly = state.reference_firefly = 0.0;
    return result->region_count > 0 ||
           find_regions(state, whole, &result->doubtful_regions, &result->doubtful_region_count, &total);
}
