/* All but rendering: names, errors, tables, comparisons and reports. */
#include "client.h"

static const double PI = 3.14159265358979323846;

void check_names(void) {
    static const char *const NAMES[] = {"path", "light"};
    char text[64];
    CHECK(strncmp(ag_version(), AG_VERSION, strlen("1.")) == 0);
    CHECK(ag_suggest_nearest("ligth", NAMES, 2) == NAMES[1] && !ag_suggest_nearest("whitted", NAMES, 2));
    CHECK(strcmp(ag_suggest("pth", NAMES, 2, text, sizeof text), "did you mean \"path\"?") == 0);
}

void check_errors(void) {
    char text[AG_ERROR_TEXT_SIZE];
    const ag_error made = {.file = "room.nff", .line = 12, .offset = AG_NO_OFFSET, .message = "cause"};
    CHECK(strcmp(ag_error_format(&made, text, sizeof text), "room.nff:12: cause") == 0);

    save_text("short.nff", strdup("b 0 0 0\ns 1 2 3\n"));
    CHECK(!ag_scene_load("short.nff", NULL, NULL, err));
    CHECK(strcmp(err->file, "short.nff") == 0 && err->line == 2 && err->message[0]);
    save_text("short.aspaths", strdup("ASPATHS"));
    CHECK(!ag_paths_load("short.aspaths", NULL, err) && err->line == 0 && err->offset == 7);
    CHECK(!ag_scene_load("missing.nff", NULL, NULL, err) && err->offset == AG_NO_OFFSET);

    CHECK(!ag_scene_options_check(FENCED(ag_scene_options, .frames_per_second = -1.0), err));
    CHECK(!ag_render_options_check(FENCED(ag_render_options, .integrator = "no such integrator"), NULL));
    CHECK(!ag_tone_options_check(FENCED(ag_tone_options, .curve = "no such curve"), err));
    CHECK(ag_check_file_output("a.txt", err) && !ag_check_file_output("missing/a.txt", err));
    CHECK(ag_check_image_output("a.png", err) && !ag_check_image_output("a.txt", err));

    ag_scene_free(NULL);
    ag_render_free(NULL);
    ag_film_free(NULL);
    ag_paths_free(NULL);
    ag_tabulated_free(NULL);
    ag_comparison_free(NULL);
}

static void count_notes_of_camera(void *user, const char *line) {
    *(int *)user += strstr(line, "camera") != NULL;
}

void check_scene_files(void) {
    int count = 0;
    const ag_notes *notes = fenced(&(ag_notes){count_notes_of_camera, &count}, sizeof *notes);
    ag_scene *scene = ag_scene_load(frozen("scenes/painted.s72"), NULL, notes, err);
    CHECK(scene && count == 1); /* It has none. */
    CHECK(strcmp(ag_scene_file(scene, 0), frozen("scenes/painted.s72")) == 0);
    CHECK(strstr(ag_scene_file(scene, 1), "painted.b72") && !ag_scene_file(scene, 2));
    ag_scene_free(scene);
}

void check_table(void) {
    static const struct {
        ag_table_part part;
        double viewer_z, red, blue, albedo_factor;
    } PARTS[AG_TABLE_PART_COUNT] = {{AG_TABLE_BRDF, 1.0, 0.1, 0.06, PI},
                                    {AG_TABLE_BTDF, -1.0, 0.05, 0.05, PI},
                                    {AG_TABLE_SPECULAR_REFLECTANCE, 1.0, 0.2, 0.2, 1.0},
                                    {AG_TABLE_SPECULAR_TRANSMITTANCE, -1.0, 0.15, 0.15, 1.0}};
    ag_tabulated *table = ag_tabulated_load(frozen("scenes/uniform.ssdd"), NULL, err);
    CHECK(table);
    for (size_t i = 0; i < COUNT_OF(PARTS); i++) {
        float rgb[3];
        ag_tabulated_eval(table, PARTS[i].part, (double[]){1, 0, 1}, (double[]){0, 1, PARTS[i].viewer_z},
                          rgb);
        CHECK_NEAR(rgb[0], PARTS[i].red, 1e-6);
        CHECK_NEAR(rgb[2], PARTS[i].blue, 1e-6);
        ag_tabulated_albedo(table, PARTS[i].part, 30.0f, 10.0f, rgb);
        CHECK_NEAR(rgb[0], PARTS[i].red * PARTS[i].albedo_factor, 2e-3);
    }
    save_text("values.csv", ag_tabulated_eval_csv(table, frozen("scenes/directions.csv"), err));
    ag_tabulated_free(table);

    const float angles[AG_PLOT_MAX_ANGLES] = {40.0f};
    table = ag_tabulated_load(frozen("scenes/brushed.ssdd"), NULL, err);
    const ag_plot_options *options =
        FENCED(ag_plot_options, .polar_angles = angles, .polar_angle_count = 1, .azimuth = 70.0f);
    CHECK(table && ag_tabulated_plot(table, options, "plot.hdr", err));
    ag_tabulated_free(table);
}

static void check_verdict(const char *image, const ag_compare_options *options, ag_verdict verdict,
                          bool agree) {
    ag_comparison *result = ag_compare(image, "one.exr", options, err);
    CHECK(result && result->verdict == verdict && result->agree == agree);
    ag_comparison_free(result);
}

/* The images are those of write_comparable_images() in release.py. */
void check_comparisons(void) {
    check_verdict("one.exr", NULL, AG_VERDICT_IDENTICAL, true);
    check_verdict("noisy.exr", NULL, AG_VERDICT_NOISE, true);
    check_verdict("spotted.exr", FENCED(ag_compare_options, .ignore_variance = true), AG_VERDICT_DIFFERENT,
                  false);
    check_verdict(
        "spotted.exr",
        FENCED(ag_compare_options, .ignore_variance = true, .has_tolerance = true, .tolerance = 0.5),
        AG_VERDICT_CLOSE, true);

    /* Two of its quarters differ from 1: an upper one in green by 1/2, a lower one in blue by 1/4. */
    ag_comparison *result =
        ag_compare("spotted.exr", "one.exr", FENCED(ag_compare_options, .picture = "differences.png"), err);
    CHECK(result && result->verdict == AG_VERDICT_BIAS && !result->agree);
    CHECK(result->width == 32 && result->height == 32 && result->non_finite_pixels == 0);
    CHECK(result->image_has_variance && !result->reference_has_variance);
    const double mse = (0.25 + 0.0625) / 12.0;
    CHECK_NEAR(result->tolerance, 0.001, 0.0);
    CHECK_NEAR(result->mse, mse, 1e-9);
    CHECK_NEAR(result->relative_mse, mse / 1.01, 1e-9);
    CHECK_NEAR(result->relative_error, sqrt(mse / 1.01), 1e-9);
    CHECK_NEAR(result->largest_difference, 0.5, 0.0);
    CHECK_NEAR(result->mean_ratio[1], 1.0 + 0.5 / 4.0, 1e-9);
    CHECK(result->mean_ratio_error[1] > 0.0 && result->region_count >= 2);
    for (size_t i = 0; i < result->region_count; i++) {
        const ag_biased_region *region = &result->regions[i];
        CHECK(region->width == region->height && region->x + region->width <= 32 && region->sigma > 3.0);
        CHECK(region->channel == (region->y < 16 ? 1 : 2) && region->ratio > 1.0 && region->ratio <= 1.5);
    }
    save_text("comparison.json", ag_comparison_report(result, AG_REPORT_JSON, err));
    save_text("comparison.txt", ag_comparison_report(result, AG_REPORT_TEXT, err));
    ag_comparison_free(result);
}

/* test_library.py has the command that must give each file. */
void write_reports(void) {
    const ag_scene_options *selection = FENCED(ag_scene_options, .scenario = "polar");
    save_text("scene.json", ag_inspect(frozen("scenes/stage.json"), selection, AG_REPORT_JSON, NULL, err));
    save_text("checkpoint.txt", ag_inspect(frozen("checkpoints/bdpt.ckpt"), NULL, AG_REPORT_TEXT, NULL, err));

    ag_paths *paths = ag_paths_load(frozen("stage.aspaths"), NULL, err);
    const ag_path_filter *filter = FENCED(ag_path_filter, .region = {1, 1, 7, 4}, .light = "point",
                                          .object = "floor", .min_length = 2, .max_length = 3, .top = 4);
    CHECK(paths && ag_paths_select(paths, filter, err));
    FILE *report = fopen("paths.json", "w");
    CHECK(report && ag_paths_report(paths, AG_REPORT_JSON, 4, report, err) && fclose(report) == 0);
    CHECK(ag_paths_write_obj(paths, "paths.obj", err));
    ag_scene *scene = load("scenes/stage.json", NULL);
    CHECK(ag_paths_write_html(paths, scene, "defaults.pfm", "paths.html", err));
    ag_scene_free(scene);
    ag_paths_free(paths);
}
