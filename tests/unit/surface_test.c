/* Alpha, emission from both sides, second texture coordinates and unlit surfaces, rendered by each
 * integrator.
 *
 * A camera at z = 0.5 looks down on the unit square of a floor at z = 0. Every scene is made of level sheets.
 */
#include "pictures.h"
#include "render/scene.h"

#include <argali/render.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { SIDE = 8, SEEDS = 16, SAMPLES = 8, MAX_SHEETS = 3 };

typedef struct sheet {
    float low, high, z; /* It spans that range in x and in y. */
    ag_material material;
    bool faces_down, is_quad;
} sheet;

typedef struct stage {
    sheet sheets[MAX_SHEETS];
    ag_vec3 sunlight; /* Its direction, or zero for none. A white surface that faces it has radiance 1. */
    bool has_indirect_light; /* Which "whitted" leaves out. */
    float merge_radius;
} stage;

static const ag_bsdf_node WHITE = {.kind = AG_BSDF_LAMBERT, .albedo.value = {1.0f, 1.0f, 1.0f}};
static const ag_bsdf_node GREY = {.kind = AG_BSDF_LAMBERT, .albedo.value = {0.2f, 0.2f, 0.2f}};
static const ag_input ONE = {.value = {1.0f, 1.0f, 1.0f}};
static const ag_vec3 DOWN = {0.0f, 0.0f, -1.0f};

/* With s and t from 0 to 1 along x and y: uv is (s, t), the second is (t, s), alpha is s, and the colour 1/2.
 */
static bool add_sheet(ag_builder *builder, const sheet *given, ag_error *err) {
    static const ag_vec2 UVS[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}},
                         SECOND_UVS[] = {{0, 0}, {0, 1}, {1, 1}, {1, 0}};
    static const uint32_t TRIANGLES[2][6] = {{0, 1, 2, 0, 2, 3}, {0, 2, 1, 0, 3, 2}},
                          QUADS[2][4] = {{0, 1, 2, 3}, {0, 3, 2, 1}};
    static const float ALPHAS[] = {0, 1, 1, 0};
    static const ag_rgb COLORS[] = {
        {0.5f, 0.5f, 0.5f}, {0.5f, 0.5f, 0.5f}, {0.5f, 0.5f, 0.5f}, {0.5f, 0.5f, 0.5f}};
    const float a = given->low, b = given->high, z = given->z;
    const ag_vec3 corners[] = {{a, a, z}, {b, a, z}, {b, b, z}, {a, b, z}};
    ag_mesh mesh = {.name = "sheet",
                    .vertex_count = 4,
                    .triangle_count = given->is_quad ? 0 : 2,
                    .quad_count = given->is_quad,
                    .positions = ag_arena_copy(&builder->description->arena, corners, 4, sizeof *corners),
                    .uvs = UVS,
                    .second_uvs = SECOND_UVS,
                    .colors = COLORS,
                    .alphas = ALPHAS,
                    .triangles = TRIANGLES[given->faces_down],
                    .quads = QUADS[given->faces_down]};
    ag_material material = given->material;
    material.name = "sheet";
    material.outside.ior = material.inside.ior = 1.0f;
    return ag_builder_add_material(builder, &material, &mesh.material, err) &&
           ag_builder_add_world_mesh(builder, &mesh, err);
}

static bool describe(void *document, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    (void)selection;
    const stage *scene = document;
    for (const sheet *each = scene->sheets; each < scene->sheets + MAX_SHEETS && each->high > each->low;
         each++)
        if (!add_sheet(builder, each, err))
            return false;
    builder->description->width = builder->description->height = SIDE;
    const ag_light sun = {
        .name = "sun", .kind = AG_LIGHT_DISTANT, .color = ag_grey(AG_PI), .direction = scene->sunlight};
    const ag_view view = {.name = "above",
                          .position = {0.5f, 0.5f, 0.5f},
                          .right = {1, 0, 0},
                          .up = {0, 1, 0},
                          .forward = DOWN,
                          .half_height = 1.0f,
                          .far = INFINITY};
    return (scene->sunlight.z == 0.0f || ag_builder_add_light(builder, &sun, NULL, err)) &&
           ag_builder_set_view(builder, &view, err);
}

static void close_nothing(void *document) {
    (void)document;
}

static ag_scene *build(stage *given) {
    static const ag_format FORMAT = {.name = "stage", .describe = describe, .close = close_nothing};
    ag_scene *scene = malloc(sizeof *scene);
    assert_non_null(scene);
    *scene = (ag_scene){.path = strdup("stage"), .format = &FORMAT, .document = given};
    ag_error err;
    if (!ag_scene_select(scene, &(ag_scene_options){.size = sizeof(ag_scene_options), .threads = 1}, &err))
        fail_msg("%s", err.message);
    return scene;
}

static double mean_red(const ag_scene *scene, const char *integrator, uint64_t seed, uint32_t threads) {
    const ag_render_options options = {
        .size = sizeof options,
        .integrator = integrator,
        .seed = seed,
        .samples_per_pixel = strcmp(integrator, "light") == 0 ? 4 * SAMPLES : SAMPLES,
        .merge_radius =
            strcmp(integrator, "vcm") == 0 ? ((const stage *)scene->document)->merge_radius : 0.0f,
        .threads = threads};
    ag_error err;
    ag_render *render = ag_render_create(scene, &options, NULL, &err);
    if (!render || ag_render_run(render, NULL, NULL, &err) != AG_OUTCOME_COMPLETE)
        fail_msg("%s: %s", integrator, err.message);
    float rgba[SIDE * SIDE * 4];
    ag_film_read(ag_render_film(render), rgba);
    ag_render_free(render);
    double sum = 0.0;
    for (size_t i = 0; i < AG_COUNT_OF(rgba); i += 4)
        sum += rgba[i];
    return sum / (SIDE * SIDE);
}

/* Student's t with 15 degrees of freedom passes 5 once in 6,000 times. The lamps' truths have three digits.
 */
static void expect_mean(stage given, double truth) {
    static const char *const INTEGRATORS[] = {"path", "bdpt", "vcm", "light", "whitted"};
    ag_scene *scene = build(&given);
    for (size_t i = 0; i < AG_COUNT_OF(INTEGRATORS) - given.has_indirect_light; i++) {
        double mean = 0.0, square = 0.0;
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            const double value = mean_red(scene, INTEGRATORS[i], seed, 1);
            mean += value / SEEDS, square += value * value / SEEDS;
        }
        const double error = sqrt(fmax(square - mean * mean, 0.0) / (SEEDS - 1));
        if (!(fabs(mean - truth) <= 5.0 * error + 1e-3 * truth && error < 0.1 * truth))
            fail_msg("%s gives %g +- %g, not %g", INTEGRATORS[i], mean, error, truth);
    }
    assert_true(mean_red(scene, "bdpt", 1, 1) == mean_red(scene, "bdpt", 1, 3));
    ag_scene_free(scene);
}

static ag_alpha blend(float factor) {
    return (ag_alpha){.mode = AG_ALPHA_BLEND, .factor = factor};
}

static sheet floor_of(ag_material material) {
    return (sheet){.low = -0.5f, .high = 1.5f, .material = material};
}

/* A photon and the camera's ray have each had to meet it, but its alpha counts once. */
static void a_surface_scatters_by_its_alpha(void **state) {
    (void)state;
    expect_mean(
        (stage){{floor_of((ag_material){.bsdf = &WHITE, .alpha = blend(0.4f)})}, DOWN, .merge_radius = 0.15f},
        0.4);
}

/* Light crosses both, and the camera's ray the lower one again. */
static void veils_dim_each_ray_independently(void **state) {
    (void)state;
    const sheet low = {-0.5f, 1.5f, 0.25f, .material.alpha = blend(0.3f)},
                high = {-0.5f, 1.5f, 0.75f, .material.alpha = blend(0.5f)};
    expect_mean((stage){{floor_of((ag_material){.bsdf = &WHITE}), low, high}, .sunlight = DOWN},
                0.5 * 0.7 * 0.7);
}

/* It is a sheet just above the wall, so light crosses it twice, and bounces between the two. */
static void a_decal_covers_its_wall_by_its_alpha(void **state) {
    (void)state;
    const sheet wall = floor_of((ag_material){.bsdf = &WHITE});
    const sheet decal = {-0.3f, 1.3f, .material = {.bsdf = &GREY, .alpha = blend(0.5f)}};
    const double truth = 0.5 * 0.2 + 0.5 * 0.5 / (1.0 - 0.5 * 0.2);
    expect_mean((stage){{wall, decal}, DOWN, true, 0.15f}, truth);
    expect_mean((stage){{decal, wall}, DOWN, true, 0.15f}, truth);
}

/* Alpha is 0.8 s, so a fourth of the floor reaches the cutoff. */
static void a_mask_cuts_at_its_cutoff(void **state) {
    (void)state;
    const ag_alpha mask = {AG_ALPHA_MASK, .factor = 0.8f, .cutoff = 0.6f, .uses_vertex_alpha = true};
    const sheet high = {0.0f, 1.0f, 0.75f, {.alpha = mask}, .is_quad = true};
    expect_mean((stage){{floor_of((ag_material){.bsdf = &WHITE}), high}, .sunlight = DOWN}, 0.75);
}

/* The floor's mean radiance under a lamp over [-2, 1]^2 at z = 1, whose radiance is `shine` of s and t. */
static double lit_by_lamp(double (*shine)(double s, double t)) {
    enum { LAMP = 48, FLOOR = 12 };
    double sum = 0.0;
    for (int row = 0; row < LAMP; row++)
        for (int column = 0; column < LAMP; column++)
            for (int point = 0; point < FLOOR * FLOOR; point++) {
                const double s = (column + 0.5) / LAMP, t = (row + 0.5) / LAMP;
                const int floor_row = point / FLOOR;
                const double x = 3.0 * s - 2.0 - (point % FLOOR + 0.5) / FLOOR,
                             y = 3.0 * t - 2.0 - (floor_row + 0.5) / FLOOR;
                sum += shine(s, t) / (AG_PI * (x * x + y * y + 1.0) * (x * x + y * y + 1.0));
            }
    return sum * 9.0 / (LAMP * LAMP * FLOOR * FLOOR);
}

static double evenly(double s, double t) {
    (void)s, (void)t;
    return 1.0;
}

static double by_alpha_where_t_is_high(double s, double t) {
    return t > 0.75 ? 0.5 * s : 0.0;
}

static double where_s_is_high(double s, double t) {
    (void)t;
    return s > 0.75 ? 1.0 : 0.0;
}

static void expect_lamp(ag_material material, double (*shine)(double s, double t)) {
    const double truth = lit_by_lamp(shine);
    material.emits_both_sides = true;
    material.emission_count = 1;
    for (int kind = 0; kind < 2; kind++) {
        const sheet lamp = {-2.0f, 1.0f, 1.0f, material, .faces_down = kind, .is_quad = kind};
        expect_mean((stage){.sheets = {floor_of((ag_material){.bsdf = &WHITE}), lamp}}, truth);
    }
}

static const ag_texture *last_fourth(gallery *set, bool of_second_uvs) {
    ag_texture_view view = ag_plain_view();
    view.nearest = true;
    view.uses_second_uvs = of_second_uvs;
    return gallery_view(set, gallery_picture(set, 4, 1, 1, (const uint8_t[]){0, 0, 0, 255}), view);
}

static void lamps_shine_from_both_sides_through_their_alpha(void **state) {
    (void)state;
    gallery set = {0};
    const ag_input striped = {ONE.value, last_fourth(&set, true)};
    const ag_alpha fading = {AG_ALPHA_BLEND, .factor = 0.5f, .uses_vertex_alpha = true};
    expect_lamp((ag_material){.emissions = &ONE}, evenly);
    expect_lamp((ag_material){.emissions = &striped, .alpha = fading}, by_alpha_where_t_is_high);
    expect_lamp((ag_material){.emissions = &ONE,
                              .alpha = {AG_ALPHA_MASK, 1.0f, 0.5f, last_fourth(&set, false), false, false}},
                where_s_is_high);
    const ag_material seen = {
        .emissions = &striped, .emission_count = 1, .emits_both_sides = true, .alpha = fading};
    expect_mean((stage){.sheets = {{0.0f, 1.0f, 0.0f, seen, .faces_down = true}}}, 0.25 * 0.25);
    gallery_free(&set);
}

/* Light samples must not find a side that rays do not, nor the other way round. */
static void a_lamp_that_lies_in_another_face_shines_once(void **state) {
    (void)state;
    const sheet floor = floor_of((ag_material){.bsdf = &WHITE});
    const sheet lamp = {-2.0f, 1.0f, 1.0f,
                        .material = {.emissions = &ONE, .emission_count = 1, .emits_both_sides = true}};
    sheet copy = lamp;
    const double truth = lit_by_lamp(evenly);
    expect_mean((stage){.sheets = {floor, lamp, copy}}, truth);
    copy.faces_down = true;
    expect_mean((stage){.sheets = {floor, lamp, copy}}, truth);
    expect_mean((stage){.sheets = {floor, lamp, {-1.0f, 0.9f, .z = 1.0f}}}, truth);
}

/* The veil shades where s is high and the floor is white where t is, so 3/4 of its stripe is lit. */
static void each_texture_has_its_own_coordinates(void **state) {
    (void)state;
    gallery set = {0};
    const ag_bsdf_node striped = {.kind = AG_BSDF_LAMBERT, .albedo = {ONE.value, last_fourth(&set, true)}};
    const sheet veil = {0.0f, 1.0f, 0.75f,
                        .material.alpha = {AG_ALPHA_BLEND, 1.0f, .texture = last_fourth(&set, false)}};
    const sheet floor = {0.0f, 1.0f, 0.0f, {.bsdf = &striped}, .is_quad = true};
    expect_mean((stage){{floor, veil}, .sunlight = DOWN}, 0.25 * 0.75);
    gallery_free(&set);
}

/* The texel stands for (0.6, 0, 1), and the scale halves its x. */
static void a_normal_map_has_a_scale(void **state) {
    (void)state;
    gallery set = {0};
    ag_texture_view view = ag_plain_view();
    ag_view_scale_normals(&view, 0.5f, 0.0f);
    const ag_texture *map =
        gallery_view(&set, gallery_picture(&set, 1, 1, 3, (const uint8_t[]){204, 30, 255}), view);
    expect_mean((stage){{floor_of((ag_material){.bsdf = &WHITE, .normal_map = map})},
                        .sunlight = {-0.6f, 0.0f, -0.8f}},
                (0.3 * 0.6 + 0.8) / sqrt(1.09));
    gallery_free(&set);
}

/* It hides a fourth of the view, or half of that by its alpha, and casts no shadow. */
static void only_the_camera_meets_an_unlit_surface(void **state) {
    (void)state;
    const sheet floor = floor_of((ag_material){.bsdf = &GREY});
    sheet unlit = {-1.0f, 0.5f, 0.25f, .material = {.unlit = &ONE, .uses_vertex_color = true}};
    const ag_vec3 slanted = {0.6f, 0.0f, -0.8f};
    expect_mean((stage){{floor, unlit}, .sunlight = slanted}, 0.25 * 0.5 + 0.75 * 0.16);
    unlit.material.alpha = blend(0.5f);
    expect_mean((stage){{floor, unlit}, .sunlight = slanted}, 0.125 * 0.5 + 0.875 * 0.16);
    unlit.z = 0.0f, unlit.low = -0.25f;
    expect_mean((stage){{floor, unlit}, .sunlight = slanted}, 0.125 * 0.5 + 0.875 * 0.16);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_surface_scatters_by_its_alpha),
                                       cmocka_unit_test(veils_dim_each_ray_independently),
                                       cmocka_unit_test(a_decal_covers_its_wall_by_its_alpha),
                                       cmocka_unit_test(a_mask_cuts_at_its_cutoff),
                                       cmocka_unit_test(lamps_shine_from_both_sides_through_their_alpha),
                                       cmocka_unit_test(a_lamp_that_lies_in_another_face_shines_once),
                                       cmocka_unit_test(each_texture_has_its_own_coordinates),
                                       cmocka_unit_test(a_normal_map_has_a_scale),
                                       cmocka_unit_test(only_the_camera_meets_an_unlit_surface)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
