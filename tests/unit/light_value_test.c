/* Lights give the irradiance that closed forms say, at any scale, and never a number that is not finite. */
#include "chi_square.h"
#include "light_cases.h"

#include "base/simd/warp.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static const ag_vec3 UP = {0.0f, 1.0f, 0.0f}, DOWN = {0.0f, -1.0f, 0.0f};
static const ag_rgb WHITE = {1.0f, 1.0f, 1.0f};

/* The rays of a Lambertian floor, weighed against light samples by the power heuristic. */
typedef struct floor_ray {
    vfloat pdf_w, irradiance;
} floor_ray;

static void add_weighed(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    (void)distance;
    floor_ray *ray = user;
    ray->irradiance +=
        vkeep(met, AG_PI * v3_mean(eval->radiance) / (1.0f + vsquare(eval->pdf_w / ray->pdf_w)));
}

static vfloat irradiance_by_mis(const light_rig *rig, const ag_light_sample_context *floor, uint32_t packet) {
    const vvec3 u = random_points(2 * packet), v = random_points(2 * packet + 1);
    const vvec3 local = ag_warp_to_cosine_hemisphere((vvec2){v.x, v.y}),
                direction = {local.x, local.z, local.y};
    floor_ray ray = {.pdf_w = AG_INV_PI * direction.y};
    rig_visit(rig, floor, &direction, direction.y > 0.0f, add_weighed, &ray);
    ag_light_sample sample;
    ag_lights_sample(rig->lights, floor, &u, vmask_of(true), &sample);
    const vfloat pdf_ratio = vkeep(sample.eval.hittable, AG_INV_PI * sample.direction.y / sample.eval.pdf_w);
    return ray.irradiance + rig_irradiance(rig, floor, &u) / (1.0f + vsquare(pdf_ratio));
}

/* At the origin, from above. Frees the rig. */
static void assert_irradiance(light_rig *rig, double expected) {
    const ag_light_sample_context context = rig_context((ag_vec3){0}, UP, false);
    running_mean irradiance = {0};
    rig_build(rig, 1.0f);
    for (uint32_t packet = 0; packet < 20000; packet++)
        add_lanes(&irradiance, irradiance_by_mis(rig, &context, packet));
    const double error = sqrt(variance_of(irradiance) / irradiance.count);
    if (!(fabs(mean_of(irradiance) - expected) <= 4.5 * error + 1e-5 * expected && error <= 0.01 * expected))
        fail_msg("the irradiance is %g with error %g, not %g", mean_of(irradiance), error, expected);
    rig_free(rig);
}

static light_rig *rig_with(ag_light light) {
    light_rig *rig = rig_new();
    rig_add_light(rig, light);
    return rig;
}

/* The irradiance from a square of radiance 1, centred overhead. */
static double under_square(double half_side, double height) {
    const double sine = half_side / hypot(half_side, height);
    return 4.0 * sine * atan(sine);
}

static void a_square_gives_its_form_factor_from_any_height(void **state) {
    (void)state;
    static const float HEIGHTS[] = {0.001f, 0.018f, 0.05f, 1.0f, 4.0f, 30.0f, 1e4f};
    for (size_t i = 0; i < AG_COUNT_OF(HEIGHTS); i++) {
        const float y = HEIGHTS[i];
        const ag_vec3 a = {-1, y, -1}, b = {1, y, -1}, c = {1, y, 1}, d = {-1, y, 1}, between = {0.4f, y, 1};
        light_rig *whole = rig_new(), *halved = rig_new(), *cut = rig_new();
        rig_add_face(whole, AG_EMITTER_PARALLELOGRAM, RIG_WHITE, a, b, d);
        rig_add_face(halved, AG_EMITTER_TRIANGLE, RIG_WHITE, b, c, a);
        rig_add_face(halved, AG_EMITTER_TRIANGLE, RIG_WHITE, a, c, d);
        rig_add_face(cut, AG_EMITTER_TRIANGLE, RIG_WHITE, a, b, between);
        rig_add_face(cut, AG_EMITTER_TRIANGLE, RIG_WHITE, b, c, between);
        rig_add_face(cut, AG_EMITTER_TRIANGLE, RIG_WHITE, a, between, d);
        assert_irradiance(whole, under_square(1.0, y));
        assert_irradiance(halved, under_square(1.0, y));
        assert_irradiance(cut, under_square(1.0, y));
    }
}

static void a_spheroid_gives_the_irradiance_of_its_tangent_cone(void **state) {
    (void)state;
    static const ag_vec2 RADII[] = {
        {0.5f, 0.5f}, {1.999f, 1.999f}, {1e-3f, 1e-3f}, {1.5f, 0.2f}, {0.1f, 1.7f}};
    for (size_t i = 0; i < AG_COUNT_OF(RADII); i++) {
        const float across = RADII[i].x, up = RADII[i].y;
        light_rig *rig = rig_new();
        rig_add_ellipsoid(rig, RIG_WHITE,
                          (ag_transform){{{across, 0, 0, 0}, {0, up, 0, 2}, {0, 0, across, 0}}});
        assert_irradiance(rig, M_PI * across * across / (across * across + 4.0 - up * up));
    }
}

static void point_lights_follow_the_inverse_square_law(void **state) {
    (void)state;
    ag_light light = {.color = WHITE, .position = {1.5f, 2.0f, 0.0f}};
    const double plain = 0.8 / 6.25, off_axis = acos(0.8);
    assert_irradiance(rig_with(light), plain);
    light.radius = 0.7f;
    assert_irradiance(rig_with(light), plain);
    light.limit = 5.0f;
    assert_irradiance(rig_with(light), plain * (1.0 - 0.0625));

    light = (ag_light){.color = WHITE,
                       .position = light.position,
                       .direction = DOWN,
                       .inner_angle = 0.3f,
                       .outer_angle = 0.9f};
    light.profile = AG_PROFILE_SPOT_COSINE;
    assert_irradiance(rig_with(light), plain * pow((0.8 - cos(0.9)) / (cos(0.3) - cos(0.9)), 2.0));
    light.profile = AG_PROFILE_SPOT_ANGLE;
    assert_irradiance(rig_with(light), plain * (0.9 - off_axis) / 0.6);
}

static void a_sun_of_any_size_gives_its_irradiance(void **state) {
    (void)state;
    static const float RADII[] = {0.0f, 1e-9f, 6e-5f, 0.0047f, 0.5f, 0.5f * AG_PI};
    for (size_t i = 0; i < AG_COUNT_OF(RADII); i++)
        assert_irradiance(
            rig_with((ag_light){
                .kind = AG_LIGHT_DISTANT, .color = WHITE, .direction = DOWN, .angular_radius = RADII[i]}),
            1.0);
}

static float top_row_of_ten(uint32_t x, uint32_t y, uint32_t layer) {
    (void)x, (void)layer;
    return y == 9 ? 1.0f : 0.0f;
}

static float top_tenth_of_many(uint32_t x, uint32_t y, uint32_t layer) {
    return top_row_of_ten(x, y / 251, layer);
}

static light_rig *polar_cap(uint32_t rows, bool bilinear) {
    light_rig *rig = rig_new();
    const ag_texture *texture =
        rig_texture(rig, 10, rows, 1, rows == 10 ? top_row_of_ten : top_tenth_of_many);
    const ag_direction_map map = {
        .texture = texture, .to_world = ag_transform_identity(), .bilinear = bilinear};
    rig_add_light(rig, (ag_light){.kind = AG_LIGHT_ENVIRONMENT, .color = WHITE, .map = map});
    return rig;
}

static void a_polar_map_s_top_row_is_a_cap(void **state) {
    (void)state;
    assert_irradiance(polar_cap(10, false), M_PI * pow(sin(0.1 * M_PI), 2.0));
    assert_irradiance(polar_cap(2510, false), M_PI * pow(sin(0.1 * M_PI), 2.0));
}

static void keep_eval(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    (void)distance, (void)met;
    *(ag_light_eval *)user = *eval;
}

static void the_poles_keep_apart_and_have_finite_densities(void **state) {
    (void)state;
    for (int i = 0; i < 4; i++) {
        const ag_vec3 pole = i % 2 ? UP : DOWN;
        light_rig *rig = rig_build(polar_cap(10, i >= 2), 1.0f);
        const ag_light_sample_context context = rig_context((ag_vec3){0}, pole, false);
        const vvec3 direction = v3_of(pole);
        ag_light_eval eval = {0};
        rig_visit(rig, &context, &direction, vmask_of(true), keep_eval, &eval);
        assert_true(eval.radiance.y[0] == (float)(i % 2));
        assert_true(isfinite(eval.pdf_w[0]) && eval.pdf_w[0] > 0.0f);
        assert_true(isfinite(eval.emission_pdf[0]) && eval.emission_pdf[0] > 0.0f);
        rig_free(rig);
    }
}

static void count_met(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    (void)eval, (void)distance;
    *(uint32_t *)user += vany(met);
}

static uint32_t lights_met_upwards(const light_rig *rig, float distance, bool from_camera) {
    const ag_light_sample_context context = rig_context((ag_vec3){0}, UP, false);
    const ag_light_probe probe = {&context, v3_of(UP), vfloat_of(distance), vmask_of(from_camera)};
    uint32_t count = 0;
    ag_lights_visit_met(rig->lights, &probe, vmask_of(true), count_met, &count);
    return count;
}

static void only_unshadowed_lights_pass_a_surface_and_the_camera_sees_no_sphere_light(void **state) {
    (void)state;
    for (int unshadowed = 0; unshadowed < 2; unshadowed++) {
        light_rig *rig = rig_with(
            (ag_light){.color = WHITE, .position = {0, 2, 0}, .radius = 0.5f, .unshadowed = unshadowed});
        rig_add_light(rig, (ag_light){.kind = AG_LIGHT_DISTANT,
                                      .color = WHITE,
                                      .direction = DOWN,
                                      .angular_radius = 0.1f,
                                      .unshadowed = unshadowed});
        rig_build(rig, 1.0f);
        assert_int_equal(lights_met_upwards(rig, INFINITY, false), 2);
        assert_int_equal(lights_met_upwards(rig, INFINITY, true), 1);
        assert_int_equal(lights_met_upwards(rig, 1.6f, false), unshadowed ? 2 : 1);
        assert_int_equal(lights_met_upwards(rig, 1.4f, false), unshadowed ? 2 : 0);
        assert_int_equal(lights_met_upwards(rig, 1.4f, true), 0);

        const ag_light_sample_context context = rig_context((ag_vec3){0}, UP, false);
        const vvec3 u = random_points(0);
        ag_light_sample sample;
        ag_light_ray ray;
        ag_lights_sample(rig->lights, &context, &u, vmask_of(true), &sample);
        ag_lights_emit(rig->lights, &u, (vvec2){u.z, u.y}, vmask_of(true), &ray);
        assert_int_equal(vcount(sample.eval.unshadowed & (sample.eval.emission_pdf == 0.0f)),
                         unshadowed * AG_LANES);
        assert_int_equal(vcount(ray.valid), !unshadowed * AG_LANES);
        rig_free(rig);
    }
}

static void scale_changes_no_estimate(void **state) {
    (void)state;
    const ag_light_sample_context context = rig_context((ag_vec3){0}, UP, false);
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *plain = rig_of(example, 1.0f);
        for (int power = -30; power <= 30; power += 60) {
            light_rig *scaled = rig_of(example, ldexpf(1.0f, power));
            for (uint32_t packet = 0; packet < 50; packet++) {
                const vvec3 u = random_points(packet);
                const vfloat expected = rig_irradiance(plain, &context, &u);
                if (vany(~(vabs(rig_irradiance(scaled, &context, &u) - expected) <= 1e-4f * expected)))
                    fail_msg("%s differs at scale 2^%d", example->name, power);
            }
            rig_free(scaled);
        }
        rig_free(plain);
    }
}

static bool eval_is_finite(const ag_light_eval *eval) {
    return !vany(~vis_finite(v3_mean(eval->radiance) + eval->pdf_w + eval->emission_pdf));
}

static void check_met(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    *(bool *)user &= eval_is_finite(eval) && !vany(met & ~(distance >= 0.0f));
}

static bool is_unit(vvec3 direction, vmask valid) {
    return !vany(valid & ~(vabs(v3_length(direction) - 1.0f) < 1e-4f));
}

static bool stays_finite(const light_rig *rig, const ag_light_sample_context *context, const vvec3 *u,
                         vvec2 v) {
    ag_light_sample sample;
    ag_lights_sample(rig->lights, context, u, vmask_of(true), &sample);
    bool good = eval_is_finite(&sample.eval) && is_unit(sample.direction, sample.valid) &&
                !vany(~vis_finite(v3_mean(sample.end)) | (sample.valid & ~(sample.eval.pdf_w > 0.0f)));
    rig_visit(rig, context, &sample.direction, sample.valid, check_met, &good);
    rig_visit(rig, context, &context->normal, vmask_of(true), check_met, &good);

    ag_light_ray ray;
    ag_lights_emit(rig->lights, u, v, vmask_of(true), &ray);
    ag_light_sample_context landing = *context;
    landing.position = v3_add(ray.origin, ray.heading);
    ag_light_eval eval;
    ag_lights_eval_emitted(rig->lights, &ray, &landing, ray.valid, &eval);
    return good && is_unit(ray.heading, ray.valid) && eval_is_finite(&eval) &&
           !vany(ray.valid & ~vis_finite(v3_mean(ray.origin) + v3_mean(eval.radiance) / eval.emission_pdf));
}

static void assert_finite_at_extremes(const light_rig *rig, const char *name) {
    static const float U[] = {0.0f, 0.5f, AG_BELOW_ONE};
    /* The origin; the centre of the lamps; a corner of a triangle; the top of a sphere; far away. */
    static const ag_vec3 PLACES[] = {
        {0, 0, 0}, {0.2f, 1.5f, -0.3f}, {-1.0f, 0.3f, -0.7f}, {0.3f, 1.6f, 0}, {1e7f, -1e7f, 0}};
    static const ag_vec3 NORMALS[] = {{0, 1, 0}, {0, -1, 0}, {1, 0, 0}, {0, 0, -1}};
    for (size_t i = 0; i < AG_COUNT_OF(PLACES) * 243; i++) {
        ag_light_sample_context context = rig_context(PLACES[i / 243], UP, i % 2);
        for (int lane = 0; lane < AG_LANES; lane++)
            v3_set_lane(&context.normal, lane, NORMALS[lane % 4]);
        const vvec3 u = v3_of((ag_vec3){U[i % 3], U[i / 3 % 3], U[i / 9 % 3]});
        if (!stays_finite(rig, &context, &u, (vvec2){vfloat_of(U[i / 27 % 3]), vfloat_of(U[i / 81 % 3])}))
            fail_msg("%s: a bad number in trial %zu", name, i);
    }
}

static void extreme_random_numbers_and_places_give_finite_results(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        assert_finite_at_extremes(rig, example->name);
        rig_free(rig);
    }
}

static light_rig *degenerate_rig(void) {
    light_rig *rig = rig_new();
    const ag_vec3 a = {-1, 1, -1}, b = {1, 1, -1}, d = {-1, 1, 1};
    rig_add_face(rig, AG_EMITTER_TRIANGLE, RIG_WHITE, a, a, a);
    rig_add_face(rig, AG_EMITTER_TRIANGLE, RIG_WHITE, a, b, (ag_vec3){0, 1, -1});
    rig_add_face(rig, AG_EMITTER_TRIANGLE, RIG_WHITE, a, b, (ag_vec3){0, 1, -0.9999999f});
    rig_add_face(rig, AG_EMITTER_PARALLELOGRAM, RIG_WHITE, a, b, d);
    rig_add_face(rig, AG_EMITTER_PARALLELOGRAM, RIG_BLACK, a, b, d);
    rig_add_ellipsoid(rig, RIG_WHITE, (ag_transform){0});
    rig_add_light(
        rig, (ag_light){.color = WHITE, .position = UP, .direction = DOWN, .profile = AG_PROFILE_SPOT_ANGLE});
    rig_add_light(rig, (ag_light){.kind = AG_LIGHT_ENVIRONMENT});
    return rig;
}

static void degenerate_lights_add_nothing(void **state) {
    (void)state;
    assert_irradiance(degenerate_rig(), under_square(1.0, 1.0));
    light_rig *degenerate = rig_build(degenerate_rig(), 1.0f), *empty = rig_build(rig_new(), 1.0f);
    assert_finite_at_extremes(degenerate, "degenerate lights");
    assert_finite_at_extremes(empty, "no light");
    rig_free(degenerate);
    rig_free(empty);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_square_gives_its_form_factor_from_any_height),
        cmocka_unit_test(a_spheroid_gives_the_irradiance_of_its_tangent_cone),
        cmocka_unit_test(point_lights_follow_the_inverse_square_law),
        cmocka_unit_test(a_sun_of_any_size_gives_its_irradiance),
        cmocka_unit_test(a_polar_map_s_top_row_is_a_cap),
        cmocka_unit_test(the_poles_keep_apart_and_have_finite_densities),
        cmocka_unit_test(only_unshadowed_lights_pass_a_surface_and_the_camera_sees_no_sphere_light),
        cmocka_unit_test(scale_changes_no_estimate),
        cmocka_unit_test(extreme_random_numbers_and_places_give_finite_results),
        cmocka_unit_test(degenerate_lights_add_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
