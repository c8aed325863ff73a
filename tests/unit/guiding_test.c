/* The guiding lobes draw what their density says, and fitting finds the lobe that made its samples. */
#include "base/simd/warp.h"
#include "chi_square.h"
#include "integrators/guiding/distribution.h"
#include "integrators/guiding/fit.h"
#include "integrators/guiding/lobe_estimate.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

static vmask sample(const void *distribution, const vvec3 *u, vvec3 *direction) {
    *direction = ag_guiding_direction(distribution, (vvec2){u->x, u->y});
    return vmask_of(true);
}

static vfloat pdf_w(const void *distribution, const vvec3 *direction) {
    return ag_guiding_pdf(distribution, direction);
}

static void samples_follow_the_density(void **state) {
    (void)state;
    static const double VARIANCES[][3] = {
        {0.25, 0.0, 0.25}, {0.02, 0.01, 0.01}, {1e-3, -5e-4, 4e-3}, {0.05, 0.0, 1e-4}};
    ag_guiding_field field;
    assert_true(ag_guiding_field_start(&field));
    ag_guiding_leaf *leaf = field.leaves;
    leaf->share = 0.5f;
    leaf->inverse_size = 1.0f;
    for (uint32_t used = 1; used <= 4; used++) {
        for (uint32_t k = 0; k < used; k++) {
            const vvec3 u = random_points(10 * used + k);
            ag_guiding_lobe *lobe = &leaf->lobes[k + 1];
            *lobe =
                (ag_guiding_lobe){.axis = ag_normalize(ag_sub(v3_lane(&u, 0), (ag_vec3){0.5f, 0.5f, 0.5f})),
                                  .weight = 1.0f / (float)used,
                                  .slope_s = v3_lane(&u, 1),
                                  .mean_t = u.x[2] - 0.5f};
            ag_lobe_set_scale(lobe, VARIANCES[k][0], VARIANCES[k][1], VARIANCES[k][2]);
        }
        assert_true(ag_guiding_field_is_valid(&field));
        ag_guiding_distribution distribution;
        const vvec3 position = v3_of((ag_vec3){0.3f, -0.2f, 0.4f});
        ag_guiding_distribution_at(&field, &position, vuint_of(0), vmask_of(true), &distribution);
        assert_samples_follow_pdf(&(direction_sampler){&distribution, sample, pdf_w, 0}, "%u lobes", used);
    }
    ag_guiding_field_free(&field);
}

/* From points of a floor towards a small ball above it. Each sees it in a cone of its own, of this height. */
static const float CONE = 5e-4f;

static void look_at_ball(uint32_t packet, vvec3 *position, vvec3 *direction) {
    const vvec3 u = random_points(2 * packet), v = random_points(2 * packet + 1);
    *position = (vvec3){u.x - 0.5f, u.y - 0.5f, vfloat_of(0.0f)};
    const vframe frame = vframe_around(v3_normalize(v3_sub(v3_of((ag_vec3){0.0f, 0.0f, 3.0f}), *position)));
    *direction = vframe_to_world(&frame, ag_warp_to_cone((vvec2){v.x, v.y}, vfloat_of(CONE)));
}

/* The cones sweep a solid angle 35 times their own, so only lobes that follow the parallax can come near
 * their density. */
static void fitted_lobes_follow_the_parallax(void **state) {
    (void)state;
    enum { COUNT = 1024 };
    static ag_guiding_sample samples[COUNT];
    vvec3 position, direction;
    for (uint32_t i = 0; i < COUNT; i++) {
        look_at_ball(i, &position, &direction);
        samples[i] =
            (ag_guiding_sample){v3_lane(&position, 0), v3_lane(&direction, 0), 1.0f, 1.0f, AG_INV_PI, 0};
    }
    ag_guiding_field field;
    assert_true(ag_guiding_field_start(&field));
    for (int stage = 0; stage < 4; stage++)
        ag_guiding_leaf_fit(field.leaves, samples, COUNT);
    assert_true(ag_guiding_field_is_valid(&field) && field.leaves->share > 0.8f);

    double second_moment = 0.0; /* Relative to that of sampling each cone exactly. */
    for (uint32_t i = 0; i < COUNT; i++) {
        look_at_ball(COUNT + i, &position, &direction);
        ag_guiding_distribution distribution;
        ag_guiding_distribution_at(&field, &position, vuint_of(0), vmask_of(true), &distribution);
        second_moment += 1.0 / (2.0 * AG_PI * CONE * ag_guiding_pdf(&distribution, &direction)[0] * COUNT);
    }
    assert_true(second_moment >= 1.0 && second_moment < 2.0);
    ag_guiding_field_free(&field);
}

static void thinning_keeps_the_total_weight(void **state) {
    (void)state;
    enum { COUNT = 10000, BUDGET = 500 };
    static ag_guiding_sample items[COUNT];
    double before = 0.0, after = 0.0;
    for (uint32_t i = 0; i < COUNT; i++)
        before += items[i].weight = 1.0f / (1e-4f + random_points(i).x[0]);
    ag_guiding_samples samples = {items, COUNT, COUNT};
    ag_guiding_samples_thin(&samples, BUDGET);
    float least = INFINITY;
    for (size_t i = 0; i < samples.count; i++)
        after += items[i].weight, least = ag_min(least, items[i].weight);
    assert_in_range(samples.count, BUDGET * 3 / 4, BUDGET + 1);
    assert_true(fabs(after - before) <=
                0.51 * least); /* Systematic resampling errs by half a step at most. */
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(samples_follow_the_density),
                                       cmocka_unit_test(fitted_lobes_follow_the_parallax),
                                       cmocka_unit_test(thinning_keeps_the_total_weight)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
