/* The sampler's points are nets, unbiased, and independent between dimensions, pixels and seeds. */
#include "base/simd/sampler.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static ag_vec2 point_of(uint64_t seed, uint32_t pixel, uint32_t index, uint32_t dimension) {
    const ag_sampler sampler = ag_sampler_start(seed, vuint_of(pixel), vuint_of(0), vuint_of(index));
    const vvec2 u = ag_sampler_2d(&sampler, vuint_of(dimension));
    return (ag_vec2){u.x[0], u.y[0]};
}

static void aligned_runs_fill_every_elementary_interval(void **state) {
    (void)state;
    enum { BITS = 8, POINTS = 1 << BITS };
    for (uint32_t trial = 0; trial < 20; trial++)
        for (int x_bits = 0; x_bits <= BITS; x_bits++) {
            bool filled[POINTS] = {false};
            for (uint32_t i = 0; i < POINTS; i++) {
                const ag_vec2 u = point_of(trial, 7 * trial, trial * trial * 999 * POINTS + i, trial % 9);
                const int cell =
                    (int)ldexpf(u.x, x_bits) << (BITS - x_bits) | (int)ldexpf(u.y, BITS - x_bits);
                assert_in_range(cell, 0, POINTS - 1);
                assert_false(filled[cell]);
                filled[cell] = true;
            }
        }
}

typedef ag_vec2 pair_of_numbers(uint32_t trial);

/* Pearson's statistic on a 16 x 16 grid has mean 255 and variance 510. */
static void assert_uniform(pair_of_numbers *sample) {
    enum { SIDE = 16, CELLS = SIDE * SIDE, EACH = 200 };
    double counts[CELLS] = {0.0}, statistic = 0.0;
    for (uint32_t trial = 0; trial < CELLS * EACH; trial++) {
        const ag_vec2 u = sample(trial);
        counts[(int)(u.x * SIDE) * SIDE + (int)(u.y * SIDE)]++;
    }
    for (int cell = 0; cell < CELLS; cell++)
        statistic += (counts[cell] - EACH) * (counts[cell] - EACH) / EACH;
    assert_true(statistic < CELLS - 1 + 5.0 * sqrt(2.0 * (CELLS - 1)));
}

static ag_vec2 first_point_of_each_pixel(uint32_t trial) {
    return point_of(0, trial, 0, 0);
}
static ag_vec2 two_dimensions_across_pixels(uint32_t trial) {
    return (ag_vec2){point_of(0, trial, 3, 4).x, point_of(0, trial, 3, 5).x};
}
static ag_vec2 neighbouring_pixels(uint32_t trial) {
    return (ag_vec2){point_of(0, 2 * trial, 0, 2).y, point_of(0, 2 * trial + 1, 0, 2).y};
}
static ag_vec2 neighbouring_seeds(uint32_t trial) {
    return (ag_vec2){point_of(1, trial, 0, 0).x, point_of(2, trial, 0, 0).x};
}
static ag_vec2 seeds_that_differ_in_the_high_word(uint32_t trial) {
    return (ag_vec2){point_of(1, trial, 0, 0).x, point_of(1 + (UINT64_C(1) << 32), trial, 0, 0).x};
}

static void numbers_are_uniform_and_independent(void **state) {
    (void)state;
    assert_uniform(first_point_of_each_pixel);
    assert_uniform(two_dimensions_across_pixels);
    assert_uniform(neighbouring_pixels);
    assert_uniform(neighbouring_seeds);
    assert_uniform(seeds_that_differ_in_the_high_word);
}

/* Were two dimensions shuffled alike, this error would not fall as a pixel gets more samples. */
static void products_across_dimensions_converge_within_a_pixel(void **state) {
    (void)state;
    enum { PIXELS = 200, POINTS = 4096 };
    double squared_error = 0.0;
    for (uint32_t pixel = 0; pixel < PIXELS; pixel++) {
        double sum = 0.0;
        for (uint32_t i = 0; i < POINTS; i++)
            sum += (point_of(0, pixel, i, 2).x < 0.5f) == (point_of(0, pixel, i, 3).x < 0.5f) ? 1.0 : -1.0;
        squared_error += sum * sum / POINTS / PIXELS;
    }
    /* Samples 2i and 2i + 1 lie in opposite halves in every dimension, so they agree, and this expects 2. */
    assert_true(squared_error < 2.0 * (1.0 + 5.0 * sqrt(2.0 / PIXELS)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aligned_runs_fill_every_elementary_interval),
        cmocka_unit_test(numbers_are_uniform_and_independent),
        cmocka_unit_test(products_across_dimensions_converge_within_a_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
