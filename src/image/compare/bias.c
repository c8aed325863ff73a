/* Telling bias from noise. Every square of a quadtree over the picture, from single pixels to the whole, gets
 * a test of whether its differences sum to zero. docs/comparing.md has the method. */
#include "image/compare/pair.h"

#include <float.h>
#include <stdlib.h>

enum { CELL_SIDE = 8 }; /* Of the squares in which the character of the noise is measured. */

static const double FALSE_ALARM_RATE = 0.01; /* For the whole comparison. */

typedef struct square {
    uint32_t x, y, side;
} square;

typedef struct channel_sums {
    double difference, reference;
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
    double correlation_factor;        /* How much a pixel filter raises the variance of a sum of pixels. */
    uint32_t levels;
    ag_comparison *result;
    size_t region_capacity;
    bool out_of_memory;
} search;

static uint32_t clipped(uint32_t start, uint32_t side, uint32_t size) {
    return side < size - start ? side : size - start;
}

/* The range of both pictures' values in and around a pixel. */
static float contrast_around(const ag_pair *pair, size_t channel, uint32_t x, uint32_t y) {
    float low = INFINITY, high = -INFINITY;
    for (size_t row = y - (y > 0); row <= y + 1 && row < pair->height; row++) {
        for (size_t column = x - (x > 0); column <= x + 1 && column < pair->width; column++) {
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
        total->channels[c].difference += part->channels[c].difference;
        total->channels[c].reference += part->channels[c].reference;
        total->channels[c].noisy_variance += part->channels[c].noisy_variance;
        total->channels[c].clean_variance += part->channels[c].clean_variance;
        total->channels[c].variance_spread += part->channels[c].variance_spread;
    }
}

typedef struct mean {
    double sum, count;
} mean;

static void add_to_mean(mean *total, double value) {
    total->sum += value;
    total->count++;
}

static double value_of(mean total) {
    return total.count > 0.0 ? total.sum / total.count : 0.0;
}

typedef struct noise_character {
    mean log_ratio;   /* Of the noisy variance to the clean one. */
    mean correlation; /* Between the differences of adjacent pixels. */
} noise_character;

static void measure_correlation(const double differences[CELL_SIDE][CELL_SIDE], uint32_t width,
                                uint32_t height, double centre, mean *correlation) {
    mean squares = {0}, products = {0};
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            const double here = differences[y][x] - centre;
            add_to_mean(&squares, here * here);
            if (x > 0)
                add_to_mean(&products, here * (differences[y][x - 1] - centre));
            if (y > 0)
                add_to_mean(&products, here * (differences[y - 1][x] - centre));
        }
    }
    if (squares.sum > 0.0)
        add_to_mean(correlation, value_of(products) / value_of(squares));
}

static void measure_cell(const search *state, uint32_t left, uint32_t top, noise_character *character) {
    const uint32_t width = clipped(left, CELL_SIDE, state->pair->width);
    const uint32_t height = clipped(top, CELL_SIDE, state->pair->height);
    double differences[CELL_SIDE][CELL_SIDE] = {0}, difference = 0.0, noisy = 0.0, clean = 0.0;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            const sums pixel = sums_of_pixel(state, left + x, top + y);
            for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
                differences[y][x] += pixel.channels[c].difference;
                noisy += pixel.channels[c].noisy_variance;
                clean += pixel.channels[c].clean_variance;
            }
            difference += differences[y][x];
        }
    }
    if (noisy > 0.0 && clean > 0.0)
        add_to_mean(&character->log_ratio, log(noisy / clean));
    measure_correlation((const double(*)[CELL_SIDE])differences, width, height, difference / (width * height),
                        &character->correlation);
}

/* Each cell counts the same, so a few bright pixels cannot sway the result. */
static void measure_noise(search *state) {
    const double widest_filter = 0.7; /* The correlation that a Gaussian of 0.84 pixels gives. */
    noise_character character = {0};
    for (uint32_t y = 0; y < state->pair->height; y += CELL_SIDE)
        for (uint32_t x = 0; x < state->pair->width; x += CELL_SIDE)
            measure_cell(state, x, y, &character);
    state->noise_ratio = exp(value_of(character.log_ratio));
    if (state->noise_ratio < 1.0 && state->noisy->variance[0]) {
        const ag_estimate *cleaner = state->noisy;
        state->noisy = state->clean;
        state->clean = cleaner;
        state->noise_ratio = 1.0 / state->noise_ratio;
    }
    /* After a Gaussian filter, pixels k apart have the correlation r^(k^2). */
    const double r = fmin(fmax(value_of(character.correlation), 0.0), widest_filter);
    const double along_one_axis = 1.0 + 2.0 * (r + pow(r, 4.0) + pow(r, 9.0));
    state->correlation_factor = along_one_axis * along_one_axis;
}

/* How much the variance of a side would grow if it were as bright as the other. */
static double growth_of(const search *state, const ag_estimate *side, const channel_sums *sum) {
    const double most = 4.0, image = sum->reference + sum->difference;
    const double ratio = side == &state->pair->image ? sum->reference / image : image / sum->reference;
    return side->variance[0] && ratio > 1.0 ? fmin(ratio, most) : 1.0;
}

/* A render that misses a rare bright path is both too dark and too sure of itself. So its variance grows with
 * what it lacks. The cleaner render knows of that path, so its variance, scaled up, is also a lower bound. */
static double variance_of(const search *state, const channel_sums *sum) {
    const double rounding = FLT_EPSILON * (fabs(sum->reference) + fabs(sum->difference));
    const double noisy = sum->noisy_variance * growth_of(state, state->noisy, sum);
    const double clean = sum->clean_variance * growth_of(state, state->clean, sum);
    return fmax(noisy, state->noise_ratio * sum->clean_variance) + clean + rounding * rounding;
}

/* Welch's t, turned into a normal deviate by Wallace's approximation (1959). */
static double sigma_of(const search *state, const channel_sums *sum, uint32_t side) {
    const double factor = side > 1 ? state->correlation_factor : 1.0;
    const double t_squared = sum->difference * sum->difference / (factor * variance_of(state, sum));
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
                               .width = clipped(at.x, at.side, state->pair->width),
                               .height = clipped(at.y, at.side, state->pair->height)};
    for (uint32_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        const channel_sums *sum = &total->channels[c];
        if (fabs(sum->difference) <= state->result->tolerance * fabs(sum->reference))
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
    ag_comparison *result = state->result;
    const bool is_large = side >= 1U << state->levels >> 2;
    for (size_t i = first; i < result->region_count; i++)
        if (is_large || result->regions[i].sigma > region.sigma)
            return;
    if (!ag_reserve((void *)&result->regions, &state->region_capacity, first + 1, sizeof region)) {
        state->out_of_memory = true;
        return;
    }
    result->regions[first] = region;
    result->region_count = first + 1;
}

static sums search_square(search *state, square at) {
    const size_t first = state->result->region_count;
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

bool ag_find_bias(const ag_pair *pair, ag_comparison *result) {
    const bool reference_is_clean = pair->reference.variance[0] != NULL;
    search state = {.pair = pair,
                    .noisy = reference_is_clean ? &pair->image : &pair->reference,
                    .clean = reference_is_clean ? &pair->reference : &pair->image,
                    .levels = 1,
                    .result = result};
    square whole = {.side = 1};
    for (; whole.side < pair->width || whole.side < pair->height; whole.side *= 2)
        state.levels++;
    measure_noise(&state);
    const sums total = search_square(&state, whole);
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        const channel_sums *sum = &total.channels[c];
        const double error = sqrt(state.correlation_factor * variance_of(&state, sum));
        result->mean_ratio_error[c] = error > 0.0 ? error / fabs(sum->reference) : 0.0;
    }
    if (result->region_count > 0)
        qsort(result->regions, result->region_count, sizeof *result->regions, strongest_first);
    return !state.out_of_memory;
}
