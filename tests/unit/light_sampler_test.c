/* The light sampler follows its pmf, misses no light, and keeps noise low. */
#include "chi_square.h"
#include "light_cases.h"

#include "base/simd/gather.h"
#include "base/simd/warp.h"
#include "lights/selection/light_sampler.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* For the chi-square test, each source gets an equal band of the sphere. What is left of the random number
 * places the direction within the band, so that is tested too. */
typedef struct band_sampler {
    const ag_lights *lights;
    const ag_light_sample_context *context; /* NULL: to emit. */
} band_sampler;

static float source_count(const ag_lights *lights) {
    return (float)lights->source_count;
}

static vmask sample_band(const void *user, const vvec3 *u, vvec3 *direction) {
    const band_sampler *by = user;
    const ag_sampled_source sampled =
        by->context ? ag_light_sampler_sample(by->lights, by->context, u->x, u->z, vmask_of(true))
                    : ag_light_sampler_sample_by_power(by->lights, u->x, u->z, vmask_of(true));
    const vfloat band = (vto_float((vint)sampled.source) + sampled.u) / source_count(by->lights);
    *direction = ag_warp_to_cone((vvec2){band, u->y}, vfloat_of(2.0f));
    return sampled.pmf > 0.0f;
}

static vfloat pdf_of_band(const void *user, const vvec3 *direction) {
    const band_sampler *by = user;
    const float count = source_count(by->lights);
    const vuint source = (vuint)vtruncate(vclamp(0.5f * (1.0f - direction->z) * count, 0.0f, count - 1.0f));
    const vmask all = vmask_of(true);
    ag_light_groups groups = {0};
    const vfloat pmf = by->context ? ag_light_sampler_pmf(by->lights, by->context, &groups, source, all)
                                   : AG_GATHER_ROW(by->lights->sources, light, source, all).xyz.z;
    return pmf * count * (0.25f * AG_INV_PI);
}

static light_rig *crowd_of(uint32_t count) {
    light_rig *rig = rig_new();
    scatter_lights(rig, count);
    return rig;
}

static void sampled_lights_follow_their_pmf(void **state) {
    (void)state;
    static const uint32_t COUNTS[] = {1, 2, 16, 17, 600};
    const ag_light_sample_context context =
        rig_context((ag_vec3){0.4f, -0.7f, 1.0f}, (ag_vec3){0.2f, 1.0f, -0.4f}, false);
    for (size_t i = 0; i < 2 * AG_COUNT_OF(COUNTS); i++) {
        light_rig *rig = crowd_of(COUNTS[i / 2]);
        if (i % 2) {
            rig_add_light(rig,
                          (ag_light){.kind = AG_LIGHT_DISTANT, .color = ag_grey(2), .direction = {0, -1, 0}});
            rig_add_light(rig, (ag_light){.kind = AG_LIGHT_ENVIRONMENT, .color = ag_grey(0.5f)});
        }
        rig_build(rig, 1.0f);
        const band_sampler for_context = {rig->lights, &context}, to_emit = {rig->lights, NULL};
        assert_samples_follow_pdf(&(direction_sampler){&for_context, sample_band, pdf_of_band, 0},
                                  "crowd %zu", i);
        assert_samples_follow_pdf(&(direction_sampler){&to_emit, sample_band, pdf_of_band, 0},
                                  "emitting crowd %zu", i);
        rig_free(rig);
    }
}

static ag_light_sample_context random_contexts(uint32_t packet) {
    const vvec3 u = random_points(0x20000000u + 2 * packet), v = random_points(0x20000001u + 2 * packet);
    return (ag_light_sample_context){
        v3_scale(v3_sub(u, v3_all(vfloat_of(0.5f))), vfloat_of(2.0f * RIG_HALF_SIDE)),
        ag_warp_to_cone((vvec2){v.x, v.y}, vfloat_of(2.0f)), v.z < 0.2f};
}

/* A point light that the tree culled wrongly would be lost, for no ray can meet it. */
static void a_light_that_reaches_a_point_can_be_sampled(void **state) {
    (void)state;
    light_rig *rig = rig_build(crowd_of(3000), 1.0f);
    uint32_t reached = 0;
    for (uint32_t packet = 0; packet < 30000; packet++) {
        const vvec3 u = random_points(2 * packet), v = random_points(2 * packet + 1);
        ag_light_ray ray;
        ag_lights_emit(rig->lights, &u, (vvec2){v.x, v.y}, vmask_of(true), &ray);
        ag_light_sample_context context = random_contexts(packet);
        context.position = v3_add_scaled(ray.origin, ray.heading, 0.01f + 6.0f * v.z * v.z);
        const vmask facing = ray.valid & (context.both_sides | (v3_dot(context.normal, ray.heading) < 0.0f));
        ag_light_eval eval;
        ag_lights_eval_emitted(rig->lights, &ray, &context, facing, &eval);
        reached += vcount(v3_max(eval.radiance) > 0.0f);
        assert_false(vany((v3_max(eval.radiance) > 0.0f) & ~(eval.pdf_w > 0.0f)));
    }
    assert_true(reached > 30000);
    rig_free(rig);
}

/* Of one sample of the irradiance on the floor y = 0, as a mean over places. */
static double relative_variance(const light_rig *rig) {
    enum { PLACES = 64, PACKETS = 250 };
    double sum = 0.0;
    for (uint32_t place = 0; place < PLACES; place++) {
        const ag_light_sample_context somewhere = random_contexts(place);
        const ag_vec3 position = {somewhere.position.x[0], 0.0f, somewhere.position.z[0]};
        const ag_light_sample_context context = rig_context(position, (ag_vec3){0.0f, 1.0f, 0.0f}, false);
        running_mean irradiance = {0};
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            const vvec3 u = random_points(place * PACKETS + packet);
            add_lanes(&irradiance, rig_irradiance(rig, &context, &u));
        }
        sum += variance_of(irradiance) / (mean_of(irradiance) * mean_of(irradiance));
    }
    return sum / PLACES;
}

/* A square of lamps, one unit apart and one above the floor. */
static double variance_under_lamps(uint32_t per_side, bool are_points) {
    light_rig *rig = rig_new();
    for (uint32_t i = 0; i < per_side * per_side; i++) {
        const uint32_t column = i % per_side, row = i / per_side;
        const ag_vec3 at = {(float)column - 0.5f * (float)per_side, 1.0f,
                            (float)row - 0.5f * (float)per_side};
        const uint32_t material = (column + 2 * row) % 5 == 0 ? RIG_BRIGHT : RIG_WHITE;
        if (are_points)
            rig_add_light(rig, (ag_light){.color = rig->emissions[material].value, .position = at});
        else
            rig_add_face(rig, AG_EMITTER_PARALLELOGRAM, material, at, (ag_vec3){at.x + 0.1f, at.y, at.z},
                         (ag_vec3){at.x, at.y, at.z + 0.1f});
    }
    const double variance = relative_variance(rig_build(rig, 1.0f));
    rig_free(rig);
    return variance;
}

/* By power alone, the mean square of a sample, 1 + its relative variance, would grow a hundredfold. */
static void noise_hardly_grows_with_the_number_of_lamps(void **state) {
    (void)state;
    for (int are_points = 0; are_points < 2; are_points++) {
        const double few = variance_under_lamps(10, are_points), many = variance_under_lamps(100, are_points);
        assert_true(1.0 + many < 2.0 * (1.0 + few));
        assert_true(many < 2.0);
    }
}

static void lamps_in_one_place_are_all_counted(void **state) {
    (void)state;
    enum { LAMPS = 5000 };
    light_rig *rig = rig_new();
    for (int i = 0; i < LAMPS; i++)
        rig_add_light(rig, (ag_light){.color = ag_grey(i % 2 ? 1.0f : 3.0f), .position = {0.0f, 2.0f, 0.0f}});
    const ag_light_sample_context context = rig_context((ag_vec3){0}, (ag_vec3){0.0f, 1.0f, 0.0f}, false);
    const vvec3 u = random_points(0);
    const vfloat irradiance = rig_irradiance(rig_build(rig, 1.0f), &context, &u);
    assert_false(vany(~(vabs(irradiance / (0.5f * LAMPS) - 1.0f) < 1e-4f)));
    rig_free(rig);
}

static float sources_in_quad(uint32_t material, uint32_t other_material, ag_vec3 last_corner, bool flipped) {
    const ag_vec3 a = {0, 1, 0}, b = {1, 1, 0}, c = {1, 1, 2};
    light_rig *rig = rig_new();
    rig_add_face(rig, AG_EMITTER_TRIANGLE, material, a, b, c);
    rig_add_face(rig, AG_EMITTER_TRIANGLE, other_material, a, flipped ? last_corner : c,
                 flipped ? c : last_corner);
    const float count = source_count(rig_build(rig, 1.0f)->lights);
    rig_free(rig);
    return count;
}

static void triangles_merge_only_if_they_emit_as_a_parallelogram(void **state) {
    (void)state;
    const ag_vec3 fitting = {0, 1, 2};
    assert_true(sources_in_quad(RIG_WHITE, RIG_WHITE, fitting, false) == 1.0f);
    assert_true(sources_in_quad(RIG_WHITE, RIG_WHITE, fitting, true) == 2.0f);
    assert_true(sources_in_quad(RIG_WHITE, RIG_BRIGHT, fitting, false) == 2.0f);
    assert_true(sources_in_quad(RIG_TEXTURED, RIG_TEXTURED, fitting, false) ==
                2.0f); /* The uvs have a seam. */
    assert_true(sources_in_quad(RIG_WHITE, RIG_WHITE, (ag_vec3){0, 1.001f, 2}, false) == 2.0f);
}

static void a_sample_does_not_depend_on_the_other_lanes(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        for (uint32_t packet = 0; packet < 200; packet++) {
            const ag_light_sample_context context = random_contexts(packet);
            const vvec3 u = random_points(packet);
            const uint32_t lane = packet % AG_LANES;
            ag_light_sample together, alone;
            ag_lights_sample(rig->lights, &context, &u, vmask_of(true), &together);
            ag_lights_sample(rig->lights, &context, &u, vlane_index() == (int)lane, &alone);
            const vint *all = (const vint *)&together, *one = (const vint *)&alone;
            for (size_t field = 0; field < sizeof alone / sizeof(vint); field++)
                assert_false(vany(one[field] != (all[field] & (vlane_index() == (int)lane))));
        }
        rig_free(rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sampled_lights_follow_their_pmf),
        cmocka_unit_test(a_light_that_reaches_a_point_can_be_sampled),
        cmocka_unit_test(noise_hardly_grows_with_the_number_of_lamps),
        cmocka_unit_test(lamps_in_one_place_are_all_counted),
        cmocka_unit_test(triangles_merge_only_if_they_emit_as_a_parallelogram),
        cmocka_unit_test(a_sample_does_not_depend_on_the_other_lanes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
