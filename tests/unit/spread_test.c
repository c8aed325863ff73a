/* The error bars of a compact film, against closed forms and against a film with exact batches. */
#include "base/io/memory_stream.h"
#include "film/checkpoint/match.h"
#include "film/checkpoint/packing.h"
#include "film/estimate.h"
#include "tracing/accumulate.h"

#include <setjmp.h>
#include <stdlib.h>

#include <cmocka.h>

enum { WIDTH = 9, BATCHES = 4, LAST = WIDTH - 1 }; /* The last pixel has the second tile to itself. */

static ag_film *empty_film(bool compact) {
    ag_film *film = ag_film_create(&(ag_film_layout){
        .width = WIDTH, .height = 1, .batches = BATCHES, .splats = true, .compact = compact});
    if (!film)
        abort();
    assert_true(ag_film_allocate_sums(film, NULL) && ag_film_add_span(film, 0));
    return film;
}

/* Gives the last pixel a green sample in each batch. The first tile gets no sample, so the mean count that
 * divides splats is BATCHES / WIDTH. */
static ag_film *film_of(bool compact, const float greens[BATCHES], ag_splat *splats, size_t count) {
    ag_sample samples[BATCHES] = {0};
    for (int i = 0; i < BATCHES; i++)
        samples[i].radiance.g = greens[i];
    const ag_tracer tracer = {.task = &(ag_task){.crop = {0, 0, WIDTH, 1}},
                              .sink.samples = samples,
                              .job = {.pixel_count = 1, .sample_count = BATCHES},
                              .splats = {splats, count, count}};
    ag_accumulator accumulator = {.film = empty_film(compact)};
    assert_true(ag_accumulate(&accumulator, &tracer, &(ag_chunk){1, 1, 0, BATCHES}));
    free(accumulator.sorted);
    return accumulator.film;
}

/* Through the checkpoint format. Frees the part. */
static ag_film *repacked(ag_film *part, int32_t coarser_by) {
    ag_memory_stream out;
    assert_true(ag_memory_stream_open(&out, NULL));
    ag_film_pack(part, out.stream);
    char *bytes = ag_memory_stream_close(&out, true, NULL);
    ag_film *film = empty_film(true);
    film->spans[0].counts[1] = BATCHES;
    film->planes[AG_PLANE_CAMERA].exponent += coarser_by;
    film->planes[AG_PLANE_SPLATS].exponent += coarser_by;
    ag_packed_film packed;
    assert_true(ag_packed_film_open(bytes, out.size, "part", &packed, NULL));
    assert_int_equal(packed.version, part->layout.compact ? 2 : 1);
    assert_true(ag_films_match(film, "", packed.outline, "part", NULL));
    assert_true(ag_packed_film_add_sums(&packed, film, NULL));
    ag_packed_film_close(&packed);
    free(bytes);
    ag_film_free(part);
    return film;
}

/* Of the last pixel. Frees the film. */
static void check(ag_film *film, double mean, double variance) {
    ag_tile_view view;
    ag_tile_view_start(&view, film);
    ag_tile_view_move(&view, 1);
    assert_true(fabs(ag_pixel_mean(&view, LAST, 1) - mean) <= 1e-12 * fabs(mean));
    assert_true(fabs(ag_pixel_variance(&view, LAST, 1, mean) - variance) <= 1e-12 * variance);
    ag_film_free(film);
}

static void batches_hold_any_size_and_sign(void **state) {
    (void)state;
    for (int bits = -16; bits <= 40; bits += 2)
        for (int sign = -1; sign <= 1; sign += 2) {
            const float x = ldexpf((float)sign, bits), greens[] = {x, 2 * x, 3 * x, 6 * x};
            const double mean = 3.0 * x, variance = (double)x * x * (4 + 1 + 0 + 9) / (3 * BATCHES);
            for (int compact = 0; compact < 2; compact++) {
                check(film_of(compact, greens, NULL, 0), mean, variance);
                check(repacked(film_of(compact, greens, NULL, 0), 0), mean, variance);
                check(repacked(film_of(compact, greens, NULL, 0), 3), mean, variance);
            }
            ag_film *film = film_of(true, greens, NULL, 0);
            assert_true(!film->spread.high[0] && (film->spread.high[1] != NULL) == (bits > 16));
            ag_film_coarsen(film, AG_PLANE_CAMERA, film->planes[AG_PLANE_CAMERA].exponent + 3);
            check(film, mean, variance);
        }
    check(film_of(true, (float[]){0.1f, 0.1f, 0.1f, 0.1f}, NULL, 0), 0.1f, 0.0);
}

static void terms_below_the_unit_are_rounded_without_bias(void **state) {
    (void)state;
    enum { COUNT = 100000 };
    double excess = 0.0;
    for (int i = 0; i < COUNT; i++) {
        const float fraction = 0.2f + 0.1f * (float)i / COUNT;
        excess += ag_sum_units(ag_batch_term(ag_sum_term(ldexp(fraction, AG_BATCH_UNIT_BITS)))) - fraction;
    }
    assert_true(fabs(excess) < 5.0 * sqrt(COUNT * 0.25 * 0.75));
}

static void a_light_path_is_squared_as_a_whole_in_each_pixel(void **state) {
    (void)state;
    ag_splat splats[] = {{.pixel.x = LAST, .item = 0, .radiance.g = 1.0f},
                         {.pixel.x = LAST, .item = 1, .radiance.g = 5.0f},
                         {.pixel.x = 0, .item = 0, .radiance.g = 7.0f},
                         {.pixel.x = LAST, .item = 0, .radiance.g = 2.0f},
                         {.pixel.x = LAST, .item = 0, .radiance.g = 1.0f}};
    const size_t count = AG_COUNT_OF(splats);
    const float greens[] = {1.0f, 2.0f, 3.0f, 6.0f};
    const double paths = (double)BATCHES / WIDTH, mean = 3.0 + 9.0 / paths, own = 14.0 / 12.0;
    const double variance = own + (4 * 4 + 5 * 5) / (paths * paths);
    check(film_of(true, greens, splats, count), mean, variance);
    check(repacked(film_of(true, greens, splats, count), 3), mean, variance);
    ag_film *film = film_of(true, greens, splats, count);
    ag_film_coarsen(film, AG_PLANE_SPLATS, film->planes[AG_PLANE_SPLATS].exponent + 3);
    check(film, mean, variance);

    /* Version 1 has only the batches' sums 4, 5, 0 and 0. */
    const double spread = (4 * 4 + 5 * 5 - 9.0 * 9.0 / BATCHES) * BATCHES / (BATCHES - 1);
    check(repacked(film_of(false, greens, splats, count), 0), mean, own + spread / (paths * paths));
}

static void a_splat_too_large_to_square_makes_the_pixel_uncertain(void **state) {
    (void)state;
    ag_splat splat = {.pixel.x = LAST, .radiance.g = 0x1p45f};
    const double mean = 0x1p45 * WIDTH / BATCHES;
    check(repacked(film_of(true, (float[BATCHES]){0}, &splat, 1), 3), mean, mean * mean);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_hold_any_size_and_sign),
        cmocka_unit_test(terms_below_the_unit_are_rounded_without_bias),
        cmocka_unit_test(a_light_path_is_squared_as_a_whole_in_each_pixel),
        cmocka_unit_test(a_splat_too_large_to_square_makes_the_pixel_uncertain)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
