/* Samples of several subpaths keep the picture, and camera paths go where the noise is. */
#include "integrators/auto/allocation.h"
#include "integrators/walks/walk.h"
#include "light_rig.h"
#include "scene/builder.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum { SIDE = 8, PIXELS = SIDE * SIDE, SAMPLES = 400, RIGHT_BITS = 3 };

static const float ALBEDO = 0.5f;

/* Seen from inside, where the radiance is 1 / (1 - ALBEDO) everywhere. */
static void build_glowing_box(ag_builder *builder, ag_world *world) {
    static const ag_vec3 corners[8] = {{-1, -1, -1}, {1, -1, -1}, {-1, 1, -1}, {1, 1, -1},
                                       {-1, -1, 1},  {1, -1, 1},  {-1, 1, 1},  {1, 1, 1}};
    static const uint32_t quads[] = {0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3};
    static const ag_input white = {.value = {1, 1, 1}};
    static const ag_bsdf_node grey = {.kind = AG_BSDF_LAMBERT, .albedo.value = {0.5f, 0.5f, 0.5f}};
    ag_material wall = ag_material_named("wall");
    wall.bsdf = &grey;
    wall.emissions = &white;
    wall.emission_count = 1;
    const ag_mesh box = {
        .name = "box", .vertex_count = 8, .quad_count = 6, .positions = corners, .quads = quads};
    ag_error err;
    assert_true(ag_builder_add_material(builder, &wall, NULL, &err) &&
                ag_builder_add_world_mesh(builder, &box, &err) &&
                ag_world_build(world, builder->description, 1, &builder->notes, &err));
}

static ag_task uneven_task(const ag_world *world, bool connections) {
    const ag_view view = {.position = {0.1f, 0.2f, 0.6f},
                          .right = {1, 0, 0},
                          .up = {0, 1, 0},
                          .forward = {0, 0, -1},
                          .half_height = 0.8f,
                          .far = INFINITY};
    ag_task task = {.world = world,
                    .camera = ag_camera_fit(&view, SIDE, SIDE),
                    .crop = {0, 0, SIDE, SIDE},
                    .techniques = {.camera_paths = true, .light_paths = true, .connections = connections},
                    .focus = {1, true, {{{0.3f, 0.0f, -0.8f}, 0.7f, 0.6f}}},
                    .allocation = {.light_bits = 2, .splits_pixels = true},
                    .max_depth = AG_UNLIMITED_DEPTH,
                    .batches = 1};
    for (int cell = 0; cell < AG_ALLOCATION_CELLS; cell++)
        task.allocation.camera_bits[cell] =
            cell % AG_ALLOCATION_SIDE < AG_ALLOCATION_SIDE / 2 ? 0 : RIGHT_BITS;
    return task;
}

static void add_splat(void *halves, const ag_splat *splat) {
    ((double *)halves)[splat->pixel.x >= SIDE / 2] += splat->radiance.g;
}

/* Adds the mean of each half of the picture. */
static void trace_sample(ag_walker *walker, uint32_t index, running_mean means[2]) {
    ag_pixel pixels[PIXELS];
    for (int i = 0; i < PIXELS; i++)
        pixels[i] = (ag_pixel){(uint16_t)(i % SIDE), (uint16_t)(i / SIDE)};
    ag_sample samples[PIXELS] = {0};
    ag_features features[PIXELS] = {0};
    double halves[2] = {0};
    ag_sink sink = {.samples = samples, .features = features, .user = halves, .splat = add_splat};
    const ag_job job = {.pixels = pixels, .pixel_count = PIXELS, .first_sample = index, .sample_count = 1};
    assert_true(ag_walker_run(walker, &job, NULL, NULL, &sink));
    assert_int_equal(sink.rays.camera, PIXELS / 2 * (1 + (1 << RIGHT_BITS)));
    for (int i = 0; i < PIXELS; i++) {
        assert_true(samples[i].coverage == 1.0f && features[i].albedo.g == ALBEDO);
        halves[i % SIDE >= SIDE / 2] += samples[i].radiance.g;
    }
    for (int half = 0; half < 2; half++) {
        const double mean = 2.0 * halves[half] / PIXELS;
        means[half] = (running_mean){means[half].count + 1, means[half].sum + mean,
                                     means[half].sum_of_squares + mean * mean};
    }
}

static void uneven_subpaths_and_a_focus_keep_the_radiance(void **state) {
    (void)state;
    ag_description description;
    ag_builder builder = ag_builder_start(&description, "box");
    ag_world world;
    build_glowing_box(&builder, &world);
    for (int connections = 0; connections < 2; connections++) {
        const ag_task task = uneven_task(&world, connections);
        ag_walker *walker = ag_walker_create(&task);
        running_mean means[2] = {0};
        for (uint32_t index = 0; index < SAMPLES; index++)
            trace_sample(walker, index, means);
        for (int half = 0; half < 2; half++) {
            const double error = sqrt(variance_of(means[half]) / SAMPLES);
            if (!(fabs(mean_of(means[half]) - 1.0 / (1.0 - ALBEDO)) < 4.0 * error && error < 0.01))
                fail_msg("half %d: %g, with an error of %g", half, mean_of(means[half]), error);
        }
        ag_walker_free(walker);
    }
    ag_world_free(&world);
    ag_builder_free(&builder);
}

/* The lowest quarter of the picture has this many times the variance of the rest. */
static double allocate(float ratio, bool may_split, ag_allocation *out) {
    ag_cell_variances *variances = malloc(sizeof *variances);
    assert_non_null(variances);
    for (int cell = 0; cell < AG_ALLOCATION_CELLS; cell++)
        for (int bits = 0; bits < AG_CAMERA_COUNTS; bits++)
            variances->halves[0][cell][bits] = variances->halves[1][cell][bits] =
                (cell < 3 * AG_ALLOCATION_CELLS / 4 ? 1.0f : ratio) /
                (float)(2 * AG_ALLOCATION_CELLS << bits);
    const double inefficiency =
        ag_allocate_camera_paths(variances, (ag_sample_cost){0.0, 1.0}, may_split, out);
    free(variances);
    return inefficiency;
}

/* No allocation beats the squared mean deviation, by Cauchy and Schwarz. */
static void paths_follow_the_deviation(void **state) {
    (void)state;
    ag_allocation allocation;
    assert_float_equal(allocate(1.0f, true, &allocation), 1.0, 1e-5);
    assert_false(allocation.splits_pixels);
    const double even = 0.75 + 0.25 * 64.0, least = pow(0.75 + 0.25 * 8.0, 2.0);
    assert_float_equal(allocate(64.0f, false, &allocation), even, 1e-4);
    assert_false(allocation.splits_pixels);
    const double found = allocate(64.0f, true, &allocation);
    assert_true(found >= least && found < 1.2 * least);
    assert_true(allocation.camera_bits[0] == 0 && allocation.camera_bits[AG_ALLOCATION_CELLS - 1] >= 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uneven_subpaths_and_a_focus_keep_the_radiance),
        cmocka_unit_test(paths_follow_the_deviation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
