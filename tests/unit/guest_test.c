/* The library as a guest: what it leaves to its host, and what it takes from one built with newer headers. */
#include "scratch.h"

#include <argali/argali.h>
#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#if AG_VERSION_MAJOR < 1 || !defined(AG_VERSION_MINOR) || !defined(AG_VERSION_PATCH)
#error "the version is not there for the preprocessor"
#endif

enum { SIDE = 4 };

static ag_scene *load_balls(uint32_t count, uint32_t threads) {
    FILE *file = fopen("balls.nff", "w");
    assert_non_null(file);
    fputs("v\nfrom 0 0 4\nat 0 0 0\nup 0 1 0\nangle 40\nhither 0.1\nresolution 4 4\nb 1 1 1\nl 4 4 4\n"
          "f 1 0.5 0 1 0 0 0 1\n",
          file);
    for (uint32_t i = 0; i < count; i++)
        fprintf(file, "s %u 0 0 1\n", 3 * i);
    fputs("f 1 1 1 0 0 0 1 1.5\ns 0 0 -4 1\n", file); /* With glass, loading traces rays too. */
    assert_int_equal(fclose(file), 0);
    const ag_scene_options options = {.size = sizeof options, .threads = threads};
    ag_scene *scene = ag_scene_load("balls.nff", &options, NULL, NULL);
    assert_non_null(scene);
    return scene;
}

static int thread_count(void) {
    DIR *tasks = opendir("/proc/self/task");
    assert_non_null(tasks);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(tasks));)
        count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* TBB keeps the workers that it has started, so this test comes first. */
static void a_large_bvh_is_built_on_one_thread_if_that_is_asked(void **state) {
    (void)state;
    const int before = thread_count();
    ag_scene *scene = load_balls(10000, 1);
    assert_int_equal(thread_count(), before);
    ag_scene_free(scene);
}

static void a_scene_leaves_the_hosts_tbb_its_threads(void **state) {
    (void)state;
    enum { MAX_ALLOWED_PARALLELISM };
    size_t (*active_value)(int) = NULL; /* What tbb::global_control::active_value calls. */
    *(void **)&active_value = dlsym(RTLD_DEFAULT, "_ZN3tbb6detail2r127global_control_active_valueEi");
    if (!active_value) {
        skip();
        return;
    }
    const size_t before = active_value(MAX_ALLOWED_PARALLELISM);
    ag_scene *scene = load_balls(1, 1);
    assert_int_equal(active_value(MAX_ALLOWED_PARALLELISM), before);
    ag_scene_free(scene);
}

typedef struct picture {
    const ag_scene *scene;
    bool is_done;
    float rgba[SIDE * SIDE * 4];
} picture;

static void *paint(void *user) {
    picture *self = user;
    const ag_render_options options = {.size = sizeof options, .samples_per_pixel = 4, .threads = 1};
    ag_render *render = ag_render_create(self->scene, &options, NULL, NULL);
    self->is_done = render && ag_render_run(render, NULL, NULL, NULL) == AG_OUTCOME_COMPLETE;
    if (self->is_done)
        ag_film_read(ag_render_film(render), self->rgba);
    ag_render_free(render);
    return NULL;
}

static void there_can_be_more_scenes_than_thread_keys(void **state) {
    (void)state;
    enum { COUNT = PTHREAD_KEYS_MAX + 8 };
    static ag_scene *scenes[COUNT];
    scenes[0] = load_balls(1, 1);
    for (int i = 1; i < COUNT; i++) {
        scenes[i] = ag_scene_load("balls.nff", NULL, NULL, NULL);
        assert_non_null(scenes[i]);
    }
    pthread_key_t hosts_own;
    assert_int_equal(pthread_key_create(&hosts_own, NULL), 0);
    pthread_key_delete(hosts_own);

    picture first = {.scene = scenes[0]}, last = {.scene = scenes[COUNT - 1]}, beside = last;
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, paint, &beside), 0);
    paint(&last);
    pthread_join(thread, NULL);
    paint(&first);
    assert_true(first.is_done && last.is_done && beside.is_done);
    assert_true(first.rgba[4 * (SIDE + 1) + 2] < 0.5f); /* The ball has no blue, and the background has. */
    assert_memory_equal(last.rgba, first.rgba, sizeof first.rgba);
    assert_memory_equal(beside.rgba, first.rgba, sizeof first.rgba);
    for (int i = 0; i < COUNT; i++)
        ag_scene_free(scenes[i]);
}

static bool take_scene_options(const void *given, ag_error *err) {
    return ag_scene_options_check(given, err);
}

static bool take_render_options(const void *given, ag_error *err) {
    return ag_render_options_check(given, err);
}

static bool take_cluster(const void *given, ag_error *err) {
    return ag_render_options_check(&(ag_render_options){.size = sizeof(ag_render_options), .cluster = given},
                                   err);
}

static bool take_tone_options(const void *given, ag_error *err) {
    return ag_tone_options_check(given, err);
}

static bool take_stats(const void *given, ag_error *err) {
    return ag_stats_write(given, "stats.json", err);
}

static bool take_compare_options(const void *given, ag_error *err) {
    const char *image = SCRATCH_LITERAL("dot.pgm", "P5 1 1 255 x");
    ag_comparison *comparison = ag_compare(image, image, given, err);
    const bool taken = comparison != NULL;
    ag_comparison_free(comparison);
    return taken;
}

static bool take_recording_options(const void *given, ag_error *err) {
    ag_scene *scene = load_balls(1, 1);
    ag_render *render = ag_render_create(scene, NULL, NULL, NULL);
    const bool taken = render && ag_render_record_paths(render, given, err) &&
                       ag_render_write_paths(render, "none.aspaths", NULL, NULL, err);
    ag_render_free(render);
    ag_scene_free(scene);
    return taken;
}

static bool take_path_filter(const void *given, ag_error *err) {
    ag_paths *paths = take_recording_options(NULL, err) ? ag_paths_load("none.aspaths", NULL, err) : NULL;
    const bool taken = paths && ag_paths_select(paths, given, err);
    ag_paths_free(paths);
    return taken;
}

static bool take_plot_options(const void *given, ag_error *err) {
    const char *file = SCRATCH_LITERAL("flat.ssdd", "VERSION 0.3\nDATA_TYPE brdf\nCOLOR_MODEL monochrome\n"
                                                    "PARAM_TYPE spherical_coordinate_system\nPARAM0_LIST "
                                                    "0\nPARAM2_LIST 0\nPARAM3_LIST 0\nDATA ascii\n0.1\n");
    ag_tabulated *table = ag_tabulated_load(file, NULL, err);
    const bool taken = table && ag_tabulated_plot(table, given, "plot.pfm", err);
    ag_tabulated_free(table);
    return taken;
}

#define RESERVED(type) sizeof(type), offsetof(type, reserved)

static void a_field_from_newer_headers_is_refused_unless_it_is_zero(void **state) {
    (void)state;
    static const struct {
        bool (*take)(const void *given, ag_error *err);
        size_t size, reserved;
    } STRUCTS[] = {{take_scene_options, sizeof(ag_scene_options), 0},
                   {take_cluster, sizeof(ag_cluster), 0},
                   {take_compare_options, sizeof(ag_compare_options), 0},
                   {take_render_options, RESERVED(ag_render_options)},
                   {take_tone_options, RESERVED(ag_tone_options)},
                   {take_stats, RESERVED(ag_stats)},
                   {take_recording_options, RESERVED(ag_recording_options)},
                   {take_path_filter, RESERVED(ag_path_filter)},
                   {take_plot_options, RESERVED(ag_plot_options)}};
    for (size_t i = 0; i < sizeof STRUCTS / sizeof *STRUCTS; i++) {
        const size_t size = STRUCTS[i].size + 16, places[] = {STRUCTS[i].size, size - 1, STRUCTS[i].reserved};
        uint8_t *newer = test_calloc(1, size);
        memcpy(newer, &size, sizeof size);
        if (STRUCTS[i].take == take_cluster)
            ((ag_cluster *)newer)->count = 1;
        ag_error err = {0};
        if (!STRUCTS[i].take(newer, &err))
            fail_msg("struct %zu: %s", i, err.message);
        for (size_t place = 0; place < 3 && places[place] > 0; place++) {
            newer[places[place]] = 1;
            assert_false(STRUCTS[i].take(newer, &err));
            assert_non_null(strstr(err.message, "a field that this library does not know"));
            newer[places[place]] = 0;
        }
        test_free(newer);
    }
}

static void a_newer_total_still_adds_the_known_fields(void **state) {
    (void)state;
    struct {
        ag_stats known;
        uint64_t newer;
    } total = {{.size = sizeof total, .frames = 1, .samples = 3}, 7};
    ag_stats_add(&total.known, &(ag_stats){.size = sizeof(ag_stats), .frames = 1, .samples = 4});
    assert_true(total.known.frames == 2 && total.known.samples == 7 && total.newer == 7);
}

static void the_version_is_its_three_numbers(void **state) {
    (void)state;
    char text[32];
    snprintf(text, sizeof text, "%d.%d.%d", AG_VERSION_MAJOR, AG_VERSION_MINOR, AG_VERSION_PATCH);
    assert_string_equal(ag_version(), text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_bvh_is_built_on_one_thread_if_that_is_asked),
        cmocka_unit_test(a_scene_leaves_the_hosts_tbb_its_threads),
        cmocka_unit_test(there_can_be_more_scenes_than_thread_keys),
        cmocka_unit_test(a_field_from_newer_headers_is_refused_unless_it_is_zero),
        cmocka_unit_test(a_newer_total_still_adds_the_known_fields),
        cmocka_unit_test(the_version_is_its_three_numbers)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
