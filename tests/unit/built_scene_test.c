/* A built scene is an ordinary one: it has the bits of a file's, and depends on nothing of its maker's. */
#include "scratch.h"
#include "specs.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { SIDE = 12, VALUES = 4 * SIDE * SIDE };

static ag_error err;

static const ag_scene_options SMALL = {.size = sizeof SMALL, .width = SIDE, .height = SIDE, .threads = 1};
static const float SQUARE[] = {-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0};
static const float UVS[] = {0, 0, 1, 0, 1, 1, 0, 1};
static const uint32_t QUAD[] = {0, 1, 2, 3};

static ag_render *render_of(const ag_scene *scene, uint32_t samples, const char *checkpoint) {
    const ag_render_options options = {.size = sizeof options, .samples_per_pixel = samples, .threads = 1};
    ag_render *render = scene ? ag_render_create(scene, &options, NULL, &err) : NULL;
    if (!render || (checkpoint && !ag_render_resume(render, checkpoint, &err)) ||
        ag_render_run(render, NULL, NULL, &err) != AG_OUTCOME_COMPLETE)
        fail_msg("%s", err.message);
    return render;
}

/* Frees the scene. */
static void draw(ag_scene *scene, const char *checkpoint, float pixels[VALUES]) {
    ag_render *render = render_of(scene, 4, checkpoint);
    ag_film_read(ag_render_film(render), pixels);
    ag_render_free(render);
    ag_scene_free(scene);
}

static void expect_the_same_picture(ag_scene *one, ag_scene *other, const char *checkpoint_of_other) {
    static float first[VALUES], second[VALUES];
    draw(one, NULL, first);
    draw(other, checkpoint_of_other, second);
    assert_memory_equal(first, second, sizeof first);
    assert_memory_not_equal(first, first + VALUES / 2, sizeof first / 2); /* It shows something. */
}

/* Something of every kind, moved by `x`. */
static ag_scene_builder *showcase(double x) {
    ag_scene_builder *builder = ag_scene_builder_create(NULL, NULL, &err);
    uint16_t *texels = malloc(sizeof(uint16_t[2][2][4]));
    for (int i = 0; i < 16; i++)
        texels[i] = (uint16_t)(30000 + 2000 * i);
    const ag_id image =
        ADD(texture, .texels = texels, .width = 2, .height = 2, .channels = 4, .type = AG_TEXELS_UINT16);
    free(texels);
    const ag_id paint =
        ADD(material,
            INPUTS({"base_color", {1, 1, 1}, .texture = image}, {"normal_map", {0.5f}, .texture = image},
                   {"alpha", {1}, .texture = image}, {"alpha_cutoff", .value = {0.6f}}));
    const ag_id gold = ADD(material, .type = AG_CONDUCTOR_MATERIAL,
                           INPUTS({"eta", .value = {0.1f, 0.4f, 1.4f}}, {"k", .value = {4, 2.4f, 1.6f}}));
    const ag_id glass = ADD(material, .type = AG_DIELECTRIC_MATERIAL, INPUTS({"absorption", .value = {1}}));
    const ag_id mixed = ADD(material, .type = AG_BLEND_MATERIAL, .parts = {gold, glass},
                            INPUTS({"weight", {1}, .texture = image}));
    const ag_id tile = ADD(mesh, .vertex_count = 4, .positions = SQUARE, .uvs = UVS,
                           .normals = FLOATS([2] = 2, [5] = 2, [8] = 2, [11] = 2),
                           .colors = FLOATS(1, [4] = 1, [8] = 1, [11] = 1), .quad_count = 1, .quads = QUAD,
                           .sphere_count = 2, .spheres = FLOATS(0.5f, 0, 0.5f, 0.25f, -0.5f, 0, 0.5f, 0.25f),
                           .materials = (const ag_id[]){paint, gold, mixed}, .is_prototype = true);
    assert_true(
        ADD(instance, .mesh = tile,
            .transform = (const double[16]){1, [3] = x, [5] = 1, [10] = 1, [15] = 1}) &&
        ADD(light, .color = {1, 1, 1}, .position = {x + 0.25, 0, 2}) &&
        ADD(light, .type = AG_ENVIRONMENT_LIGHT, .color = {1, 1, 1}, .texture = image) &&
        ADD(camera, .look_from = {x, 0, 4}, .look_at = {x, 0, 0}, .fov_degrees = 30) &&
        ADD(camera, .name = "side", .look_from = {x + 2, 0, 4}, .look_at = {x}, .orthographic_height = 3));
    return builder;
}

static void a_scene_outlives_its_builder_and_ignores_later_items(void **state) {
    (void)state;
    ag_scene_builder *builder = showcase(0.0), *twin = showcase(0.0);
    ag_scene *scene = ag_scene_build(builder, &SMALL, NULL, &err);
    ag_scene_free(ag_scene_build(builder, &SMALL, NULL, &err));
    for (int i = 0; i < 100; i++)
        assert_true(ADD(light, .color = {1}) && ADD(camera, .look_at = {1}, .fov_degrees = 9) &&
                    ADD(mesh, .sphere_count = 1, .spheres = FLOATS(0, 0, 0, 1),
                        .material = ADD(material, .name = "late")));
    ag_scene_builder_free(builder);
    ag_scene_options side = SMALL;
    side.camera = "side";
    assert_true(ag_scene_select(scene, &side, &err));
    assert_string_equal(ag_scene_file(scene, 0), "scene");
    expect_the_same_picture(scene, ag_scene_build(twin, &side, NULL, &err), NULL);
    ag_scene_builder_free(twin);
}

static void a_far_scene_is_as_exact_as_one_at_the_origin(void **state) {
    (void)state;
    static float pixels[2][VALUES];
    for (int i = 0; i < 2; i++) {
        ag_scene_builder *builder = showcase(i * 123456789.3);
        draw(ag_scene_build(builder, &SMALL, NULL, &err), NULL, pixels[i]);
        ag_scene_builder_free(builder);
    }
    int differences = 0; /* Rounding can send a few samples another way. */
    for (int i = 0; i < VALUES; i++)
        differences += fabsf(pixels[0][i] - pixels[1][i]) > 1e-3f;
    assert_in_range(differences, 0, VALUES / 50);
}

/* The file's checkpoint resumes, so even the hashes are the same; ranks compare those too. */
static void it_stands_in_for_a_file_and_its_options(void **state) {
    (void)state;
    const char *model = SCRATCH_LITERAL("tent.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3\n");
    const char *sky = SCRATCH_LITERAL("sky.ppm", "P6 2 2 255\nabcxyz019 !#");
    ag_scene_options options = SMALL;
    options.look_from = (const double[]){0.3, -0.7, 4};
    options.look_at = (const double[]){0, 0.1, 0};
    options.fov_degrees = 37;
    options.environment_file = sky;
    options.environment_degrees = 70;
    ag_scene *loaded = ag_scene_load(model, &options, NULL, &err);
    ag_render *half = render_of(loaded, 2, NULL);
    assert_true(ag_film_save(ag_render_film(half), "half.ckpt", &err));
    ag_render_free(half);

    ag_scene_builder *builder = ag_scene_builder_create(NULL, NULL, &err);
    assert_true(ADD(mesh, .vertex_count = 4, .positions = SQUARE, .triangle_count = 1, .triangles = QUAD,
                    .material = ADD(material, .name = "plain")));
    expect_the_same_picture(ag_scene_load(model, &SMALL, NULL, &err),
                            ag_scene_build(builder, &SMALL, NULL, &err), NULL);
    expect_the_same_picture(ag_scene_load(model, &options, NULL, &err),
                            ag_scene_build(builder, &options, NULL, &err), "half.ckpt");
    assert_true(ADD(camera, .look_from = {0.3, -0.7, 4}, .look_at = {0, 0.1, 0}, .fov_degrees = 37) &&
                ADD(light, .type = AG_ENVIRONMENT_LIGHT, .color = {1, 1, 1}, .rotation_degrees = 70,
                    .texture = ADD(texture, .file = sky)));
    ag_scene *built = ag_scene_build(builder, &SMALL, NULL, &err);
    ag_scene_builder_free(builder);
    assert_string_equal(ag_scene_file(built, 1), sky);
    assert_null(ag_scene_file(built, 2));
    expect_the_same_picture(loaded, built, "half.ckpt");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_scene_outlives_its_builder_and_ignores_later_items),
                                       cmocka_unit_test(a_far_scene_is_as_exact_as_one_at_the_origin),
                                       cmocka_unit_test(it_stands_in_for_a_file_and_its_options)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
