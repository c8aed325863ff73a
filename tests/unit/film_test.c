/* Fixed-point sums, their packed form, and the schedule. */
#include "base/io/memory_stream.h"
#include "film/checkpoint/packing.h"
#include "film/estimator.h"
#include "tracing/schedule.h"

#include <setjmp.h>
#include <string.h>

#include <cmocka.h>

static void terms_are_exact_over_their_whole_range(void **state) {
    (void)state;
    for (int bits = 23; bits < AG_SUM_TERM_BITS; bits++) {
        const double units = ldexp(0x1.fffffep0, bits);
        assert_true(ag_sum_units(ag_sum_term(units)) == units);
        assert_true(ag_sum_units(ag_sum_term(-units)) == -units);
        assert_true(ag_sum_units(ag_sum_term(units) + ag_sum_term(-1.0) + ag_sum_term(-units)) == -1.0);
    }
}

static void a_hundred_million_of_the_largest_terms_fit(void **state) {
    (void)state;
    const double largest = ldexp(0x1.fffffep-1, AG_SUM_TERM_BITS);
    assert_true(ag_sum_units(ag_sum_term(largest) * 100000000) == largest * 1e8);
    assert_true(ag_sum_units(ag_sum_term(-largest) * 100000000) == -largest * 1e8);
}

static ag_film *make_film(uint32_t width, uint32_t height, uint32_t first_sample) {
    ag_film *film = ag_film_create(&(ag_film_layout){.width = width, .height = height, .batches = 1});
    if (!film)
        abort();
    assert_true(ag_film_allocate_sums(film, NULL) && ag_film_add_span(film, first_sample));
    return film;
}

static ag_film *film_holding(double value, int32_t exponent) {
    ag_film *film = make_film(100, 2, 0);
    film->planes[AG_PLANE_CAMERA].exponent = exponent;
    film->planes[AG_PLANE_CAMERA].sums[513] = ag_sum_term(ldexp(value, -exponent));
    return film;
}

/* Sends the part's sums and cache through the checkpoint format, and gives the version that this took. */
static uint32_t add_packed(ag_film *total, const ag_film *part) {
    ag_memory_stream out;
    assert_true(ag_memory_stream_open(&out, NULL));
    ag_film_pack(part, out.stream);
    char *bytes = ag_memory_stream_close(&out, true, NULL);
    ag_packed_film packed;
    assert_true(ag_packed_film_open(bytes, out.size, "part", &packed, NULL));
    assert_true(ag_packed_film_add_sums(&packed, total, NULL));
    assert_true(ag_packed_film_offer_cache(&packed, total, NULL));
    const uint32_t version = packed.version;
    ag_packed_film_close(&packed);
    free(bytes);
    return version;
}

/* Machines whose arithmetic differs may choose different units for one scene. */
static void films_of_different_units_add_up(void **state) {
    (void)state;
    for (int32_t exponent = -53; exponent <= -51; exponent++) {
        ag_film *total = film_holding(0.75, -52), *part = film_holding(-2.0, exponent);
        add_packed(total, part);
        const ag_plane *plane = &total->planes[AG_PLANE_CAMERA];
        for (size_t i = 0; i < ag_plane_size(total, AG_PLANE_CAMERA); i++)
            assert_true(ldexp(ag_sum_units(plane->sums[i]), plane->exponent) == (i == 513 ? -1.25 : 0.0));
        ag_film_free(part);
        ag_film_free(total);
    }
}

static void a_cache_is_copied_and_takes_version_2(void **state) {
    (void)state;
    ag_film *total = make_film(3, 2, 0), *part = make_film(3, 2, 0);
    char bytes[] = "frozen";
    assert_true(ag_film_set_cache(part, bytes, sizeof bytes));
    bytes[0] = 0;
    assert_int_equal(add_packed(total, part), 2);
    assert_true(ag_film_set_cache(part, NULL, 0));
    assert_int_equal(add_packed(total, part), 1);
    size_t size = 0;
    assert_string_equal(ag_film_cache(total, &size), "frozen");
    assert_int_equal(size, sizeof bytes);
    assert_null(ag_film_cache(part, &size));
    ag_film_free(part);
    ag_film_free(total);
}

/* Rank 0 may have resumed from a checkpoint of another revision. */
static void ranks_must_trace_one_revision(void **state) {
    (void)state;
    ag_film *leader = make_film(1, 1, 0), *old = make_film(1, 1, 0), *same = make_film(1, 1, 0);
    assert_true(ag_film_set_revision(leader, 2) && ag_film_set_revision(same, 2));
    assert_true(ag_film_set_revision(old, 0));
    assert_null(ag_film_setting(old, "estimator"));
    assert_true(ag_film_add_revisions(leader, old, "old", NULL));
    assert_string_equal(ag_film_setting(leader, "estimator"), "1,2");
    assert_true(ag_film_check_revision(leader, "rank 0", same, "rank 1", NULL));
    ag_error err;
    assert_false(ag_film_check_revision(leader, "rank 0", old, "rank 2", &err));
    assert_non_null(strstr(err.message, "its estimator is 1, not 2"));
    ag_film_free(leader);
    ag_film_free(old);
    ag_film_free(same);
}

static const ag_integrator STATELESS = {.name = "stateless"};

static void chunks_cover_each_missing_sample_once_and_in_order(void **state) {
    (void)state;
    enum { FIRST = 5 };
    ag_film *film = make_film(75, 21, FIRST);
    uint32_t *counts = film->spans[0].counts;
    for (uint32_t tile = 0; tile < film->tiling.count; tile++) {
        counts[tile] = tile / 4 % 3 * 7;
        film->goals[tile] = tile == 17 ? 0 : 14 + tile / 3 * 100;
    }
    ag_schedule schedule;
    const ag_job_grid grid = {film->tiling, &STATELESS, &(ag_task){0}};
    assert_true(ag_schedule_init(&schedule, &grid, film, false));
    ag_schedule_open(&schedule);
    ag_chunk chunk;
    while (ag_schedule_take(&schedule, &chunk)) {
        uint32_t size = 0;
        for (uint32_t tile = chunk.first_tile; tile < chunk.first_tile + chunk.tile_count; tile++) {
            assert_int_equal(chunk.first_sample, FIRST + counts[tile]);
            counts[tile] += chunk.sample_count;
            size += chunk.sample_count * ag_tile_pixel_count(&film->tiling, tile);
        }
        assert_in_range(size, 1, AG_MAX_JOB_ITEMS);
    }
    for (uint32_t tile = 0; tile < film->tiling.count; tile++)
        assert_int_equal(counts[tile], tile == 17 ? 7 : film->goals[tile]);
    ag_schedule_free(&schedule);
    ag_film_free(film);
}

/* Opening it again is what a resumed render does. */
static void cuts_do_not_depend_on_interruptions(void **state) {
    (void)state;
    ag_film *films[2] = {make_film(83, 30, 3), make_film(83, 30, 3)};
    ag_schedule unbroken, resumed;
    for (uint32_t tile = 0; tile < films[0]->tiling.count; tile++)
        films[0]->goals[tile] = films[1]->goals[tile] = tile < 20 ? 700 : 16 * (tile % 5);
    const ag_job_grid grid = {films[0]->tiling, &STATELESS, &(ag_task){0}};
    assert_true(ag_schedule_init(&unbroken, &grid, films[0], false));
    assert_true(ag_schedule_init(&resumed, &grid, films[1], false));
    ag_schedule_open(&unbroken);
    for (ag_chunk expected, chunk; ag_schedule_take(&unbroken, &expected);) {
        ag_schedule_open(&resumed);
        assert_true(ag_schedule_take(&resumed, &chunk));
        assert_memory_equal(&chunk, &expected, sizeof chunk);
        for (uint32_t i = 0; i < chunk.tile_count; i++)
            films[1]->spans[0].counts[chunk.first_tile + i] += chunk.sample_count;
    }
    ag_schedule_free(&unbroken);
    ag_schedule_free(&resumed);
    ag_film_free(films[0]);
    ag_film_free(films[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(terms_are_exact_over_their_whole_range),
                                       cmocka_unit_test(a_hundred_million_of_the_largest_terms_fit),
                                       cmocka_unit_test(films_of_different_units_add_up),
                                       cmocka_unit_test(a_cache_is_copied_and_takes_version_2),
                                       cmocka_unit_test(ranks_must_trace_one_revision),
                                       cmocka_unit_test(cuts_do_not_depend_on_interruptions),
                                       cmocka_unit_test(chunks_cover_each_missing_sample_once_and_in_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
