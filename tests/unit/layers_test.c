/* From contributions to a film's layers, with a tracer that is filled by hand. */
#include "film/aov.h"
#include "film/checkpoint/match.h"
#include "film/checkpoint/packing.h"
#include "film/strategies.h"
#include "image/codecs/image_file.h"
#include "scratch.h"
#include "tracing/accumulate.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { SAMPLES = 2, MOST_VERTICES = AG_MAX_STRATEGY_LENGTH + 2 };

static void each_bit_has_its_name(void **state) {
    (void)state;
    assert_string_equal(ag_aov_name(AG_AOV_ALBEDO), "albedo");
    assert_string_equal(ag_aov_name(AG_AOV_STRATEGIES), "strategies");
    assert_null(ag_aov_name(0));
    assert_null(ag_aov_name(AG_AOV_ALBEDO | AG_AOV_NORMAL));
    assert_null(ag_aov_name(AG_ALL_AOVS + 1));
    for (uint32_t i = 0; i < AG_AOV_COUNT; i++)
        assert_true(!ag_aov_classes[i]->value || strlen(ag_aov_classes[i]->channels) <= AG_MAX_AOV_SUMS);
}

static ag_film *empty_film(uint32_t longest, bool merges) {
    ag_film *film = ag_film_create(&(ag_film_layout){.width = 1,
                                                     .height = 1,
                                                     .batches = 1,
                                                     .aovs = AG_AOV_STRATEGIES,
                                                     .strategy_length = longest,
                                                     .merges = merges});
    if (!film)
        abort();
    assert_true(ag_film_allocate_sums(film, NULL) && ag_film_add_span(film, 0));
    return film;
}

static float light_of(uint32_t s, uint32_t t, bool merged) { /* Different for each, and exact in sums. */
    return (float)(1024 * merged + 32 * s + t) / 1024.0f;
}

/* One pixel, whose first sample has a connection and a merge for each (s, t) from (2, 2) on. */
static ag_film *film_of_every_strategy(uint32_t longest, bool merges) {
    ag_splat parts[2 * MOST_VERTICES * MOST_VERTICES];
    ag_sample samples[SAMPLES] = {0};
    size_t count = 0;
    for (int merged = 0; merged < 2; merged++)
        for (uint32_t s = 2; s < MOST_VERTICES; s++)
            for (uint32_t t = 2; t < MOST_VERTICES; t++) {
                const ag_rgb radiance = {.g = light_of(s, t, merged)};
                parts[count++] =
                    (ag_splat){.radiance = radiance, .s = (uint16_t)s, .t = (uint16_t)t, .merged = merged};
                samples[0].radiance.g += radiance.g;
            }
    const ag_tracer tracer = {.task = &(ag_task){.crop = {0, 0, 1, 1}},
                              .sink.samples = samples,
                              .job = {.pixel_count = 1, .sample_count = SAMPLES},
                              .strategies = {parts, count, count}};
    ag_accumulator accumulator = {.film = empty_film(longest, merges)};
    assert_true(ag_accumulate(&accumulator, &tracer, &(ag_chunk){.tile_count = 1, .sample_count = SAMPLES}));
    free(accumulator.sorted);
    return accumulator.film;
}

static void check_layers(const ag_film *film, uint32_t longest, bool merges) {
    ag_image image;
    assert_true(ag_film_develop(film, AG_ALL_AOVS, &image));
    for (int merged = 0; merged < 2; merged++)
        for (uint32_t s = 2; s < MOST_VERTICES; s++)
            for (uint32_t t = 2; t < MOST_VERTICES; t++) {
                char name[32];
                snprintf(name, sizeof name, merged ? "merge_s%u_t%u.G" : "s%u_t%u.G", s, t);
                const float *green = ag_image_channel(&image, name);
                assert_int_equal(green != NULL,
                                 merged ? merges && s + t - 2 <= longest : s + t - 1 <= longest);
                assert_true(!green || *green == light_of(s, t, merged) / SAMPLES);
            }
    float total = 0.0f;
    for (size_t i = 3; i < image.channel_count; i++)
        total += image.channels[i].values[0];
    assert_true(total > 0.0f && total == *ag_image_channel(&image, "G"));
    ag_image_free(&image);
}

static void merges_have_layers_and_all_add_up(void **state) {
    (void)state;
    for (uint32_t longest = 1; longest <= AG_MAX_STRATEGY_LENGTH; longest++)
        for (int merges = 0; merges < 2; merges++) {
            ag_film *film = film_of_every_strategy(longest, merges);
            check_layers(film, longest, merges);
            ag_film_free(film);
        }
}

static void merges_survive_a_checkpoint_in_a_needed_section(void **state) {
    (void)state;
    ag_film *film = film_of_every_strategy(4, true), *without = empty_film(4, false);
    ag_film_coarsen(film, AG_PLANE_MERGES, -40);
    const char *path = "a.ckpt";
    assert_true(ag_film_save(film, path, NULL));
    ag_packed_film packed;
    assert_true(ag_checkpoint_open(path, &packed, NULL));
    assert_true(packed.version == 2 && ag_packed_film_section(&packed, "merges")->needed);
    assert_true(ag_films_match(film, "", packed.outline, path, NULL));
    assert_false(ag_films_match(without, "", packed.outline, path, NULL));
    ag_packed_film_close(&packed);
    ag_film *read = ag_film_merge(&path, 1, NULL, NULL);
    assert_non_null(read);
    check_layers(read, 4, true);
    ag_film_free(read);
    ag_film_free(without);
    ag_film_free(film);
}

static void merges_follow_the_connections_on_the_contact_sheet(void **state) {
    (void)state;
    enum { LONGEST = 3, GAP = 6, ACROSS = 270, DOWN = 268 };
    ag_film *film = film_of_every_strategy(LONGEST, true);
    const char *path = "sheet.pfm";
    const ag_tone_options raw = {.size = sizeof raw, .curve = "raw"};
    ag_image sheet = {0};
    assert_true(ag_film_write_strategies(film, path, &raw, NULL) && ag_image_read(path, NULL, &sheet, NULL));
    assert_int_equal(sheet.width, GAP + 2 * LONGEST * ACROSS);
    const float *row = ag_image_channel(&sheet, "G") + (size_t)(LONGEST * DOWN + DOWN / 2) * sheet.width;
    assert_true(row[4 * ACROSS + ACROSS / 2] == light_of(2, 3, true) / SAMPLES);
    assert_true(row[5 * ACROSS + ACROSS / 2] == light_of(3, 2, true) / SAMPLES);
    ag_image_free(&sheet);
    ag_film_free(film);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_bit_has_its_name),
                                       cmocka_unit_test(merges_have_layers_and_all_add_up),
                                       cmocka_unit_test(merges_survive_a_checkpoint_in_a_needed_section),
                                       cmocka_unit_test(merges_follow_the_connections_on_the_contact_sheet)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
