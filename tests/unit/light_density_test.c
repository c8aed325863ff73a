/* Every light samples what its densities say, and all functions agree on those densities. */
#include "chi_square.h"
#include "integrators/photons/emission_focus.h"
#include "light_cases.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { POINTS = 3 };

static ag_light_sample_context context_number(int index) {
    if (index == 0)
        return rig_context((ag_vec3){0}, (ag_vec3){0.0f, 1.0f, 0.0f}, false);
    return rig_context((ag_vec3){0.3f, -0.2f * (float)index, 0.1f}, (ag_vec3){-0.8f, 0.3f, 0.5f}, index == 2);
}

typedef struct viewpoint {
    const light_rig *rig;
    ag_light_sample_context context;
} viewpoint;

static vmask sample_direction(const void *user, const vvec3 *u, vvec3 *direction) {
    const viewpoint *from = user;
    ag_light_sample sample;
    ag_lights_sample(from->rig->lights, &from->context, u, vmask_of(true), &sample);
    *direction = sample.direction;
    return sample.valid & sample.eval.hittable;
}

/* A sample that finds no light is not valid. */
static void add_pdf(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    (void)distance;
    *(vfloat *)user += vkeep(met & (v3_max(eval->radiance) > 0.0f), eval->pdf_w);
}

static vfloat pdf_of_direction(const void *user, const vvec3 *direction) {
    const viewpoint *from = user;
    vfloat sum = {0};
    rig_visit(from->rig, &from->context, direction, vmask_of(true), add_pdf, &sum);
    return sum;
}

static void sampled_directions_follow_the_pdf_of_the_lights_that_they_meet(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        for (int i = 0; i < POINTS; i++) {
            const viewpoint from = {rig, context_number(i)};
            const direction_sampler sampler = {&from, sample_direction, pdf_of_direction, 20000};
            assert_samples_follow_pdf(&sampler, "%s, reference point %d", example->name, i);
        }
        rig_free(rig);
    }
}

static vmask nearly_equal(vfloat a, vfloat b) {
    return vabs(a - b) <= 2e-3f * vabs(a + b);
}

static vmask evals_agree(const ag_light_eval *a, const ag_light_eval *b) {
    return nearly_equal(a->radiance.x, b->radiance.x) & nearly_equal(a->radiance.z, b->radiance.z) &
           nearly_equal(a->pdf_w, b->pdf_w) & nearly_equal(a->emission_pdf, b->emission_pdf) &
           (a->hittable == b->hittable) & (a->unshadowed == b->unshadowed);
}

typedef struct search {
    const ag_light_eval *wanted;
    vfloat distance;
    vmask found;
} search;

static void look_for_eval(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    search *looking = user;
    const vmask as_far = (distance == looking->distance) | nearly_equal(distance, looking->distance);
    looking->found |= met & as_far & evals_agree(eval, looking->wanted);
}

/* The number of hittable segments that a ray from the reference point does not report. */
static uint32_t count_unmet(const light_rig *rig, const ag_light_sample_context *context,
                            const vvec3 *direction, vfloat distance, const ag_light_eval *eval,
                            vmask active) {
    search looking = {eval, distance, {0}};
    rig_visit(rig, context, direction, active & eval->hittable, look_for_eval, &looking);
    return vcount(active & eval->hittable & ~looking.found);
}

/* Rounding can move a ray across the edge of a light or of a texel. */
enum { PACKETS = 500, MOST_UNMET = PACKETS * AG_LANES / 500 };

static void a_ray_along_a_sample_evaluates_alike(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        uint32_t unmet = 0, valid = 0;
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            const ag_light_sample_context context = context_number((int)(packet % POINTS));
            const vvec3 u = random_points(packet);
            ag_light_sample sample;
            ag_lights_sample(rig->lights, &context, &u, vmask_of(true), &sample);
            unmet +=
                count_unmet(rig, &context, &sample.direction, sample.distance, &sample.eval, sample.valid);
            valid += vcount(sample.valid);
        }
        if (unmet > MOST_UNMET || valid < PACKETS)
            fail_msg("%s: %u of %u samples are not met", example->name, unmet, valid);
        rig_free(rig);
    }
}

/* Emits rays at the floor y = 0, from x, z = -FLOOR to FLOOR, and returns those that light its top. */
#define FLOOR 1.2f
static vmask emit_at_floor(const light_rig *rig, const ag_task *task, uint32_t packet, ag_light_ray *ray,
                           ag_light_sample_context *context, ag_light_eval *eval) {
    const vvec3 u_position = random_points(2 * packet), u = random_points(2 * packet + 1);
    const vvec3 anchor = ag_emit_focused(task, &u_position, (vvec2){u.x, u.y}, vmask_of(true), ray);
    *context = context_number(0);
    context->position = v3_add_scaled(ray->origin, ray->heading, -ray->origin.y / ray->heading.y);
    const vmask lands = ray->valid & (ray->origin.y > 0.0f) & (ray->heading.y < 0.0f) &
                        (v3_max(v3_abs(context->position)) < FLOOR);
    ag_lights_eval_emitted(rig->lights, ray, context, lands, eval);
    const vvec3 back = v3_negate(ray->heading);
    ag_apply_focus(task, &anchor, &back, vfloat_of(0.0f), lands, eval);
    return lands & (v3_max(eval->radiance) > 0.0f);
}

static void a_ray_back_along_an_emitted_one_evaluates_alike(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        const ag_task task = {.world = &(ag_world){.lights = rig->lights}};
        uint32_t unmet = 0;
        for (uint32_t packet = 0; packet < 4 * PACKETS; packet++) {
            ag_light_ray ray;
            ag_light_sample_context context;
            ag_light_eval eval;
            const vmask lit = emit_at_floor(rig, &task, packet, &ray, &context, &eval);
            const vvec3 back = v3_negate(ray.heading);
            const vfloat distance = vselect(v3_max(v3_abs(ray.origin)) > RIG_HALF_SIDE, vfloat_of(INFINITY),
                                            v3_length(v3_sub(ray.origin, context.position)));
            unmet += count_unmet(rig, &context, &back, distance, &eval, lit);
        }
        if (unmet > MOST_UNMET)
            fail_msg("%s: %u emitted rays are not met", example->name, unmet);
        rig_free(rig);
    }
}

/* Rays are binned by the quarter of the floor that they land on, and by the signs of their heading. Beside
 * the share of rays in each bin there is a last measure, the flux on the whole floor. */
enum { RAY_BINS = 16, RAY_PACKETS = 15000 };

static void count_rays(running_mean measures[RAY_BINS + 1], vvec3 place, vvec3 heading, vfloat share,
                       vfloat flux) {
    const vint bin =
        ((place.x > 0.0f) & 1) | ((place.z > 0.0f) & 2) | ((heading.x > 0.0f) & 4) | ((heading.z > 0.0f) & 8);
    for (int i = 0; i < RAY_BINS; i++)
        add_lanes(&measures[i], vkeep(bin == i, share));
    add_lanes(&measures[RAY_BINS], flux);
}

static void count_emitted(const light_rig *rig, const ag_task *task, running_mean measures[RAY_BINS + 1]) {
    for (uint32_t packet = 0; packet < RAY_PACKETS; packet++) {
        ag_light_ray ray;
        ag_light_sample_context context;
        ag_light_eval eval;
        const vmask lit = emit_at_floor(rig, task, packet, &ray, &context, &eval);
        count_rays(measures, context.position, ray.heading, vkeep(lit, vfloat_of(1.0f)),
                   vkeep(lit, v3_mean(eval.radiance) / eval.emission_pdf));
    }
}

/* The same measures as integrals over the floor and its hemisphere, of emission_pdf and of radiance. */
static void count_sampled(const light_rig *rig, const ag_task *task, running_mean measures[RAY_BINS + 1]) {
    for (uint32_t packet = 2 * RAY_PACKETS; packet < 4 * RAY_PACKETS; packet += 2) {
        const vvec3 place = random_points(packet), u = random_points(packet + 1);
        ag_light_sample_context context = context_number(0);
        context.position.x = FLOOR * (2.0f * place.x - 1.0f);
        context.position.z = FLOOR * (2.0f * place.y - 1.0f);
        ag_light_sample sample;
        ag_lights_sample(rig->lights, &context, &u, vmask_of(true), &sample);
        ag_apply_focus(task, &context.position, &sample.direction, sample.distance, sample.valid,
                       &sample.eval);
        const vfloat rays = vkeep(sample.valid & (sample.direction.y > 0.0f),
                                  4.0f * FLOOR * FLOOR * sample.direction.y / sample.eval.pdf_w);
        count_rays(measures, context.position, v3_negate(sample.direction), rays * sample.eval.emission_pdf,
                   rays * v3_mean(sample.eval.radiance));
    }
}

static void compare_emitted_with_sampled(ag_emission_focus focus) {
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        const ag_task task = {.world = &(ag_world){.lights = rig->lights}, .focus = focus};
        running_mean emitted[RAY_BINS + 1] = {0}, sampled[RAY_BINS + 1] = {0};
        count_emitted(rig, &task, emitted);
        count_sampled(rig, &task, sampled);
        assert_true(mean_of(emitted[RAY_BINS]) > 0.0);
        for (int i = 0; i <= RAY_BINS; i++) {
            /* A count that is expected to be small may be 0, and then shows no variance of its own. */
            const double counting = fmax(variance_of(emitted[i]), i < RAY_BINS ? mean_of(sampled[i]) : 0.0);
            const double error = sqrt((counting + variance_of(sampled[i])) / emitted[i].count);
            if (!(fabs(mean_of(emitted[i]) - mean_of(sampled[i])) <= 4.5 * error))
                fail_msg("%s, measure %d: %g emitted, %g sampled, error %g", example->name, i,
                         mean_of(emitted[i]), mean_of(sampled[i]), error);
        }
        rig_free(rig);
    }
}

static void emitted_rays_follow_the_emission_pdf_that_samples_report(void **state) {
    (void)state;
    compare_emitted_with_sampled((ag_emission_focus){0});
}

/* Two spheres overlap on the floor, and the third holds some of the lights. */
static void and_so_do_focused_ones(void **state) {
    (void)state;
    compare_emitted_with_sampled((ag_emission_focus){3,
                                                     true,
                                                     {{{0.5f, 0.0f, 0.3f}, 0.6f, 0.4f},
                                                      {{0.2f, 0.1f, -0.1f}, 0.4f, 0.2f},
                                                      {{0.0f, 1.5f, 0.0f}, 1.2f, 0.15f}}});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sampled_directions_follow_the_pdf_of_the_lights_that_they_meet),
        cmocka_unit_test(a_ray_along_a_sample_evaluates_alike),
        cmocka_unit_test(a_ray_back_along_an_emitted_one_evaluates_alike),
        cmocka_unit_test(emitted_rays_follow_the_emission_pdf_that_samples_report),
        cmocka_unit_test(and_so_do_focused_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
