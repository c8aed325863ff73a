/* What the public scene builder refuses, and what it says. */
#include "scratch.h"
#include "specs.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static const float CORNERS[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
static const uint32_t TRIANGLE[] = {0, 1, 2};
static const uint8_t TEXEL[] = {10, 20, 30};

static ag_scene_builder *builder;
static ag_error err;
static ag_id rgb, grey, paint, triangle;
static char *report; /* Of the builder before a test. */

#define VERTICES .vertex_count = 3, .positions = CORNERS
#define FACE VERTICES, .triangle_count = 1, .triangles = TRIANGLE
#define ONE_TEXEL .texels = TEXEL, .width = 1, .height = 1, .type = AG_TEXELS_UINT8
#define LOOKING .look_from = {0, 0, 1}

static void expect_refusal(bool is_added, const char *cause) {
    if (is_added || strcmp(err.file, "trial") != 0 || !strstr(err.message, cause))
        fail_msg("expected \"%s\", but got \"%s: %s\"", cause, err.file, is_added ? "success" : err.message);
}

#define REFUSES(cause, kind, ...) expect_refusal(ADD(kind, __VA_ARGS__), cause)

static int start(void **state) {
    (void)state;
    builder = ag_scene_builder_create(
        &(ag_scene_builder_options){.size = sizeof(ag_scene_builder_options), .name = "trial"}, NULL, &err);
    rgb = ADD(texture, ONE_TEXEL, .channels = 3);
    grey = ADD(texture, ONE_TEXEL, .channels = 1);
    paint = ADD(material, .name = "paint");
    triangle = ADD(mesh, FACE, .material = paint);
    const bool has_camera = ADD(camera, .name = "front", LOOKING, .fov_degrees = 30);
    report = ag_scene_builder_inspect(builder, NULL, AG_REPORT_JSON, NULL, &err);
    return !(rgb && grey && paint && triangle && has_camera && report);
}

static void expect_no_change(void) {
    char *now = ag_scene_builder_inspect(builder, NULL, AG_REPORT_JSON, NULL, &err);
    assert_string_equal(now, report);
    free(now);
}

static int finish(void **state) {
    (void)state;
    free(report);
    ag_scene_builder_free(builder);
    return 0;
}

static void null_and_unknown_structs_are_refused(void **state) {
    (void)state;
    expect_refusal(ag_scene_builder_add_texture(builder, NULL, &err), "texture 2: it is NULL");
    expect_refusal(ag_scene_builder_add_material(builder, NULL, &err), "material 1: it is NULL");
    expect_refusal(ag_scene_builder_add_mesh(builder, NULL, &err), "mesh 1: it is NULL");
    expect_refusal(ag_scene_builder_add_instance(builder, NULL, &err), "instance 0: it is NULL");
    expect_refusal(ag_scene_builder_add_light(builder, NULL, &err), "light 0: it is NULL");
    expect_refusal(ag_scene_builder_add_camera(builder, NULL, &err), "camera 1: it is NULL");
    expect_refusal(ag_scene_builder_add_light(builder, &(ag_light_spec){0}, &err), "`size` is not set");
    const struct {
        ag_material_spec spec;
        uint64_t later;
    } newer = {{.size = sizeof newer}, 1};
    expect_refusal(ag_scene_builder_add_material(builder, &newer.spec, &err), "newer headers");
    assert_false(ag_scene_builder_add_mesh(builder, &(ag_mesh_spec){.size = sizeof(ag_mesh_spec)}, NULL));
    assert_false(ag_scene_builder_add_material(NULL, &newer.spec, &err));
    assert_string_equal(err.message, "the builder is NULL");
    assert_null(ag_scene_build(NULL, NULL, NULL, &err));
    assert_null(ag_scene_builder_inspect(NULL, NULL, AG_REPORT_TEXT, NULL, NULL));
    assert_null(ag_scene_builder_create(
        &(ag_scene_builder_options){.size = sizeof(ag_scene_builder_options), .up = {NAN}}, NULL, &err));
    ag_scene_builder_free(NULL);
    expect_no_change();

    size_t *older = malloc(sizeof *older); /* It ends before the name. */
    *older = sizeof *older;
    assert_true(ag_scene_builder_add_material(builder, (const void *)older, &err));
    free(older);
}

static void bad_textures_are_refused(void **state) {
    (void)state;
    REFUSES("texture \"t\": it needs either `file` or `texels`", texture, .name = "t");
    REFUSES("either", texture, .file = "a.png", ONE_TEXEL);
    REFUSES("its own size", texture, .file = "a.png", .width = 1);
    REFUSES("texture 2: missing.png: ", texture, .file = "missing.png");
    REFUSES("cut.ppm", texture, .file = SCRATCH_LITERAL("cut.ppm", "P6 4 4 255\nab"));
    REFUSES("0 channels", texture, ONE_TEXEL);
    REFUSES("5 channels", texture, ONE_TEXEL, .channels = 5);
    REFUSES("0 x 1", texture, .texels = TEXEL, .height = 1, .channels = 1);
    REFUSES("limit", texture, .texels = TEXEL, .width = UINT32_MAX, .height = UINT32_MAX, .channels = 4);
    REFUSES("limit", texture, .texels = TEXEL, .width = 65536, .height = 65536, .channels = 4);
    REFUSES("`type`", texture, .texels = TEXEL, .channels = 1, .type = (ag_texel_type)3);
    REFUSES("`encoding`", texture, ONE_TEXEL, .channels = 1, .encoding = (ag_texel_encoding)-1);
    REFUSES("`wrap_v`", texture, ONE_TEXEL, .channels = 1, .wrap_v = (ag_texture_wrap)3);
    REFUSES("`transform`", texture, ONE_TEXEL, .channels = 1, .transform = (const double[6]){[5] = 1e300});
    REFUSES("cannot be sRGB", texture, .texels = CORNERS, .channels = 1, .encoding = AG_TEXELS_SRGB);
    REFUSES("row 1, column 0 has nan", texture, .texels = FLOATS(0, 0, 0, NAN), .width = 1, .height = 2,
            .channels = 2);
    REFUSES("column 1 has -1", texture, .texels = FLOATS(0, -1), .width = 2, .height = 1, .channels = 1);
    expect_no_change();
}

static void bad_inputs_are_refused(void **state) {
    (void)state;
    REFUSES("no input \"rougness\"; did you mean \"roughness\"?", material, INPUTS({.name = "rougness"}));
    REFUSES("no input \"metallic\"", material, .type = AG_LAMBERT_MATERIAL, INPUTS({.name = "metallic"}));
    REFUSES("input 0 is missing", material, .input_count = 1);
    REFUSES("input 1 is missing, or has no name", material, INPUTS({.name = "thin"}, {0}));
    REFUSES("more than there are", material, .input_count = SIZE_MAX);
    REFUSES("\"thin\" is given twice", material, INPUTS({.name = "thin"}, {.name = "thin"}));
    REFUSES("`reserved`", material, INPUTS({"thin", .reserved = {0, 0, 1}}));
    REFUSES("\"metallic\" has 2, which is not from 0 to 1", material, INPUTS({"metallic", .value = {2}}));
    REFUSES("\"base_color\" has nan", material, INPUTS({"base_color", .value = {0, 0, NAN}}));
    REFUSES("\"emission\" has -1", material, INPUTS({"emission", .value = {1, -1}}));
    REFUSES("\"emission\" has inf", material, INPUTS({"emission", .value = {INFINITY}}));
    REFUSES("\"ior\" has 0", material, INPUTS({.name = "ior"}));
    REFUSES("a number, not a colour", material, INPUTS({"roughness", .value = {0.1f, 0.2f}}));
    REFUSES("cannot have a texture", material, INPUTS({"ior", {1.5f}, .texture = rgb}));
    REFUSES("would multiply its texture", material, INPUTS({"base_color", .texture = rgb}));
    REFUSES("needs a texture", material, INPUTS({"normal_map", .value = {1}}));
    REFUSES("needs a texture", material, INPUTS({"metallic", .channel = AG_TEXTURE_BLUE}));
    REFUSES("is grey", material, INPUTS({"normal_map", {1}, .texture = grey}));
    REFUSES("not one channel", material, INPUTS({"normal_map", {1}, rgb, .channel = AG_TEXTURE_RED}));
    REFUSES("lacks", material, INPUTS({"alpha", {1}, rgb, .channel = AG_TEXTURE_ALPHA}));
    REFUSES("`channel`", material, INPUTS({"alpha", {1}, rgb, .channel = (ag_texture_channel)5}));
    REFUSES("no texture of this builder", material, INPUTS({"alpha", {1}, .texture = paint}));
    REFUSES("no texture of this builder", material, INPUTS({"alpha", {1}, .texture = grey + 1}));
    expect_no_change();
}

static void bad_materials_are_refused(void **state) {
    (void)state;
    REFUSES("`type`", material, .type = (ag_material_type)-1);
    REFUSES("needs a `file`", material, .type = AG_TABULATED_MATERIAL);
    REFUSES("no other has one", material, .file = "a.ssdd");
    REFUSES("material 1: missing.ssdd: ", material, .type = AG_TABULATED_MATERIAL, .file = "missing.ssdd");
    REFUSES("needs \"eta\" and \"k\"", material, .type = AG_CONDUCTOR_MATERIAL);
    REFUSES("only a blend", material, .parts = {0, paint});
    REFUSES("`parts[0]` is 0", material, .type = AG_BLEND_MATERIAL);
    REFUSES("\"paint\" cannot be a part", material, .type = AG_BLEND_MATERIAL, .parts = {paint, paint});
    expect_no_change();
    const ag_id lamp = ADD(material, .type = AG_LAMBERT_MATERIAL, INPUTS({"emission", .value = {1}}));
    const ag_id water = ADD(material, .type = AG_DIELECTRIC_MATERIAL, INPUTS({"ior", .value = {1.33f}}));
    ag_id glass = ADD(material, .type = AG_DIELECTRIC_MATERIAL), deeper = glass;
    REFUSES("cannot be a part", material, .type = AG_BLEND_MATERIAL, .parts = {glass, lamp});
    REFUSES("one inside", material, .type = AG_BLEND_MATERIAL, .parts = {glass, water});
    for (int depth = 0; deeper && depth < 40; depth++)
        deeper = ADD(material, .type = AG_BLEND_MATERIAL, .parts = {deeper, deeper});
    expect_refusal(deeper, "limit");
}

static void bad_meshes_are_refused(void **state) {
    (void)state;
    REFUSES("no triangles, quads or spheres", mesh, VERTICES, .triangles = TRIANGLE, .material = paint);
    REFUSES("`positions` is NULL", mesh, .vertex_count = 3);
    REFUSES("`quads` is NULL", mesh, FACE, .quad_count = 1);
    REFUSES("`spheres` is NULL", mesh, .sphere_count = 1);
    const size_t counts[] = {SIZE_MAX, SIZE_MAX / 12 + 1, (size_t)UINT32_MAX + 2};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        REFUSES("limit", mesh, .vertex_count = counts[i], .positions = CORNERS);
        REFUSES("limit", mesh, VERTICES, .triangle_count = counts[i], .triangles = TRIANGLE);
        REFUSES("limit", mesh, FACE, .quad_count = counts[i], .quads = TRIANGLE);
        REFUSES("limit", mesh, FACE, .sphere_count = counts[i], .spheres = CORNERS);
    }
    REFUSES("either `material` or `materials`", mesh, FACE);
    REFUSES("either", mesh, FACE, .material = paint, .materials = &paint);
    REFUSES("no material of this builder", mesh, FACE, .material = triangle);
    REFUSES("`materials[1]` is 1,", mesh, FACE, .sphere_count = 1, .spheres = CORNERS,
            .materials = (const ag_id[]){paint, 1});
    REFUSES("mesh \"m\": the triangles refer to vertex 3, but there are 3", mesh, .name = "m", VERTICES,
            .triangle_count = 1, .triangles = (const uint32_t[]){0, 1, 3}, .material = paint);
    REFUSES("vertex 4294967295", mesh, VERTICES, .quad_count = 1,
            .quads = (const uint32_t[]){0, 1, 2, UINT32_MAX}, .material = paint);
    REFUSES("there are 0", mesh, .triangle_count = 1, .triangles = TRIANGLE, .material = paint);
    const float last[12] = {[5] = NAN};
    REFUSES("vertex 1 is not finite", mesh, .vertex_count = 3, .positions = last, .triangle_count = 1,
            .triangles = TRIANGLE, .material = paint);
    REFUSES("vertex 1 has a normal", mesh, FACE, .normals = last, .material = paint);
    REFUSES("vertex 2 has texture coordinates", mesh, FACE, .uvs = last, .material = paint);
    REFUSES("vertex 1 has a colour", mesh, FACE, .colors = last, .material = paint);
    REFUSES("vertex 2 has a negative colour", mesh, FACE, .colors = FLOATS([8] = -1), .material = paint);
    REFUSES("vertex 0 has a tangent", mesh, FACE, .tangents = last, .material = paint);
    REFUSES("sphere 0 has no radius", mesh, .sphere_count = 1, .spheres = last, .material = paint);
    REFUSES("sphere 0 is not finite", mesh, .sphere_count = 1, .spheres = last + 2, .material = paint);
    expect_no_change();
}

static void bad_instances_are_refused(void **state) {
    (void)state;
    REFUSES("`mesh` is 0", instance, .name = "i");
    REFUSES("no mesh of this builder", instance, .mesh = paint);
    REFUSES("singular", instance, .mesh = triangle, .transform = (const double[16]){[15] = 1});
    REFUSES("not finite", instance, .mesh = triangle, .transform = (const double[16]){[3] = NAN, [15] = 1});
    REFUSES("overflows", instance, .mesh = triangle,
            .transform = (const double[16]){1, [3] = 1e300, [5] = 1, [10] = 1, [15] = 1});
    REFUSES("transposed", instance, .mesh = triangle,
            .transform = (const double[16]){1, [5] = 1, [10] = 1, [12] = 4, [15] = 1});
    expect_no_change();
}

static void bad_lights_are_refused(void **state) {
    (void)state;
    REFUSES("`type`", light, .type = (ag_light_type)5);
    REFUSES("light \"l\": `color` has -1", light, .name = "l", .color = {-1});
    REFUSES("`color` has nan", light, .color = {0, 0, NAN});
    REFUSES("`position` must lie within", light, .position = {NAN});
    REFUSES("`radius` is -1", light, .radius = -1);
    REFUSES("a point light has no `direction`", light, .direction = {0, 1});
    REFUSES("a sky has no `texture`", light, .type = AG_SKY_LIGHT, .texture = rgb);
    REFUSES("`direction` must be finite, and not 0", light, .type = AG_DISTANT_LIGHT);
    REFUSES("`direction`", light, .type = AG_DISTANT_LIGHT, .direction = {INFINITY});
    REFUSES("`radius_degrees` is 91", light, .type = AG_DISTANT_LIGHT, .radius_degrees = 91);
    REFUSES("needs `outer_degrees`", light, .type = AG_SPOT_LIGHT, .direction = {1});
    REFUSES("`inner_degrees` is 30, not from 0 to 20", light, .type = AG_SPOT_LIGHT, .inner_degrees = 30,
            .outer_degrees = 20);
    REFUSES("turbidity is 11", light, .type = AG_SKY_LIGHT, .direction = {1}, .turbidity = 11);
    REFUSES("`rotation_degrees`", light, .type = AG_ENVIRONMENT_LIGHT, .rotation_degrees = INFINITY);
    REFUSES("no texture of this builder", light, .type = AG_ENVIRONMENT_LIGHT, .texture = 1);
    const ag_id moved = ADD(texture, ONE_TEXEL, .channels = 3, .transform = (const double[6]){2, [4] = 2});
    REFUSES("cannot have a transform", light, .type = AG_ENVIRONMENT_LIGHT, .texture = moved);
    expect_no_change();
}

static void bad_cameras_are_refused(void **state) {
    (void)state;
    REFUSES("another camera has that name", camera, .name = "front", LOOKING, .fov_degrees = 30);
    REFUSES("either `fov_degrees` or `orthographic_height`", camera, LOOKING);
    REFUSES("either", camera, LOOKING, .fov_degrees = 30, .orthographic_height = 1);
    REFUSES("`fov_degrees` is 180", camera, LOOKING, .fov_degrees = 180);
    REFUSES("`fov_degrees` is nan", camera, LOOKING, .fov_degrees = NAN);
    REFUSES("too large or too small", camera, LOOKING, .orthographic_height = -1);
    REFUSES("no `lens_radius`", camera, LOOKING, .orthographic_height = 1, .lens_radius = 1);
    REFUSES("the point that it looks from", camera, .fov_degrees = 30);
    REFUSES("`look_at` must lie within", camera, .look_at = {1e300}, .fov_degrees = 30);
    REFUSES("along the line of sight", camera, LOOKING, .up = {0, 0, 2}, .fov_degrees = 30);
    REFUSES("`up` must be finite", camera, LOOKING, .up = {NAN}, .fov_degrees = 30);
    REFUSES("lens radius", camera, LOOKING, .fov_degrees = 30, .lens_radius = -1);
    REFUSES("far plane", camera, LOOKING, .fov_degrees = 30, .near_clip = 2, .far_clip = 1);
    ag_scene_options options = {.size = sizeof options, .camera = "frond"};
    expect_refusal(ag_scene_build(builder, &options, NULL, &err), "did you mean \"front\"?");
    options = (ag_scene_options){.size = sizeof options, .scenario = "night"};
    expect_refusal(ag_scene_build(builder, &options, NULL, &err), "no scenario \"night\"");
    expect_no_change();
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void) {
    const struct CMUnitTest tests[] = {TEST(null_and_unknown_structs_are_refused),
                                       TEST(bad_textures_are_refused),
                                       TEST(bad_inputs_are_refused),
                                       TEST(bad_materials_are_refused),
                                       TEST(bad_meshes_are_refused),
                                       TEST(bad_instances_are_refused),
                                       TEST(bad_lights_are_refused),
                                       TEST(bad_cameras_are_refused)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
