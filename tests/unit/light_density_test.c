/* Every light draws what its densities say, and all functions agree on those densities. */
#include "chi_square.h"
#include "light_cases.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { RECEIVERS = 3 };

static ag_receiver receiver_number(int index) {
    if (index == 0)
        return rig_receiver((ag_vec3){0}, (ag_vec3){0.0f, 1.0f, 0.0f}, false);
    return rig_receiver((ag_vec3){0.3f, -0.2f * (float)index, 0.1f}, (ag_vec3){-0.8f, 0.3f, 0.5f},
                        index == 2);
}

typedef struct viewpoint {
    const light_rig *rig;
    ag_receiver receiver;
} viewpoint;

static vmask draw_direction(const void *context, const vvec3 *u, vvec3 *direction) {
    const viewpoint *from = context;
    ag_light_sample sample;
    ag_lights_sample(from->rig->lights, &from->receiver, u, vmask_of(true), &sample);
    *direction = sample.direction;
    return sample.valid & sample.link.hittable;
}

/* A sample that finds no light is not valid. */
static void add_pdf(void *user, const ag_light_link *link, vfloat distance, vmask met) {
    (void)distance;
    *(vfloat *)user += vkeep(met & (v3_max(link->radiance) > 0.0f), link->pdf_w);
}

static vfloat pdf_of_direction(const void *context, const vvec3 *direction) {
    const viewpoint *from = context;
    vfloat sum = {0};
    rig_visit(from->rig, &from->receiver, direction, vmask_of(true), add_pdf, &sum);
    return sum;
}

static void sampled_directions_follow_the_pdf_of_the_lights_that_they_meet(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        for (int i = 0; i < RECEIVERS; i++) {
            const viewpoint from = {rig, receiver_number(i)};
            const direction_sampler sampler = {&from, draw_direction, pdf_of_direction, 20000};
            assert_samples_follow_pdf(&sampler, "%s, receiver %d", example->name, i);
        }
        rig_free(rig);
    }
}

static vmask nearly_equal(vfloat a, vfloat b) {
    return vabs(a - b) <= 2e-3f * vabs(a + b);
}

static vmask links_agree(const ag_light_link *a, const ag_light_link *b) {
    return nearly_equal(a->radiance.x, b->radiance.x) & nearly_equal(a->radiance.z, b->radiance.z) &
           nearly_equal(a->pdf_w, b->pdf_w) & nearly_equal(a->emission_pdf, b->emission_pdf) &
           (a->hittable == b->hittable) & (a->unshadowed == b->unshadowed);
}

typedef struct search {
    const ag_light_link *wanted;
    vfloat distance;
    vmask found;
} search;

static void look_for_link(void *user, const ag_light_link *link, vfloat distance, vmask met) {
    search *looking = user;
    const vmask as_far = (distance == looking->distance) | nearly_equal(distance, looking->distance);
    looking->found |= met & as_far & links_agree(link, looking->wanted);
}

/* The number of hittable links that a ray from the receiver does not report. */
static uint32_t count_unmet(const light_rig *rig, const ag_receiver *receiver, const vvec3 *direction,
                            vfloat distance, const ag_light_link *link, vmask active) {
    search looking = {link, distance, {0}};
    rig_visit(rig, receiver, direction, active & link->hittable, look_for_link, &looking);
    return vcount(active & link->hittable & ~looking.found);
}

/* Rounding can move a ray across the edge of a light or of a texel. */
enum { PACKETS = 500, MOST_UNMET = PACKETS * AG_LANES / 500 };

static void a_ray_along_a_sample_reports_the_same_link(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        uint32_t unmet = 0, valid = 0;
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            const ag_receiver receiver = receiver_number((int)(packet % RECEIVERS));
            const vvec3 u = random_points(packet);
            ag_light_sample sample;
            ag_lights_sample(rig->lights, &receiver, &u, vmask_of(true), &sample);
            unmet +=
                count_unmet(rig, &receiver, &sample.direction, sample.distance, &sample.link, sample.valid);
            valid += vcount(sample.valid);
        }
        if (unmet > MOST_UNMET || valid < PACKETS)
            fail_msg("%s: %u of %u samples are not met", example->name, unmet, valid);
        rig_free(rig);
    }
}

/* Emits rays at the floor y = 0, from x, z = -FLOOR to FLOOR, and returns those that light its top. */
#define FLOOR 1.2f
static vmask emit_at_floor(const light_rig *rig, uint32_t packet, ag_light_ray *ray, ag_receiver *receiver,
                           ag_light_link *link) {
    const vvec3 u_position = random_points(2 * packet), u = random_points(2 * packet + 1);
    ag_lights_emit(rig->lights, &u_position, (vvec2){u.x, u.y}, vmask_of(true), ray);
    *receiver = receiver_number(0);
    receiver->position = v3_add_scaled(ray->origin, ray->heading, -ray->origin.y / ray->heading.y);
    const vmask lands = ray->valid & (ray->origin.y > 0.0f) & (ray->heading.y < 0.0f) &
                        (v3_max(v3_abs(receiver->position)) < FLOOR);
    ag_lights_link_emitted(rig->lights, ray, receiver, lands, link);
    return lands & (v3_max(link->radiance) > 0.0f);
}

static void a_ray_back_along_an_emitted_one_reports_the_same_link(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        uint32_t unmet = 0;
        for (uint32_t packet = 0; packet < 4 * PACKETS; packet++) {
            ag_light_ray ray;
            ag_receiver receiver;
            ag_light_link link;
            const vmask lit = emit_at_floor(rig, packet, &ray, &receiver, &link);
            const vvec3 back = v3_negate(ray.heading);
            const vfloat distance = vselect(v3_max(v3_abs(ray.origin)) > RIG_REACH, vfloat_of(INFINITY),
                                            v3_length(v3_sub(ray.origin, receiver.position)));
            unmet += count_unmet(rig, &receiver, &back, distance, &link, lit);
        }
        if (unmet > MOST_UNMET)
            fail_msg("%s: %u emitted rays are not met", example->name, unmet);
        rig_free(rig);
    }
}

/* Rays are binned by the quarter of the floor that they land on, and by the signs of their heading. Beside
 * the share of rays in each bin there is a last measure, the flux on the whole floor. */
enum { RAY_BINS = 16, RAY_PACKETS = 15000 };

static void tally(running_mean measures[RAY_BINS + 1], vvec3 place, vvec3 heading, vfloat share,
                  vfloat flux) {
    const vint bin =
        ((place.x > 0.0f) & 1) | ((place.z > 0.0f) & 2) | ((heading.x > 0.0f) & 4) | ((heading.z > 0.0f) & 8);
    for (int i = 0; i < RAY_BINS; i++)
        add_lanes(&measures[i], vkeep(bin == i, share));
    add_lanes(&measures[RAY_BINS], flux);
}

static void tally_emitted(const light_rig *rig, running_mean measures[RAY_BINS + 1]) {
    for (uint32_t packet = 0; packet < RAY_PACKETS; packet++) {
        ag_light_ray ray;
        ag_receiver receiver;
        ag_light_link link;
        const vmask lit = emit_at_floor(rig, packet, &ray, &receiver, &link);
        tally(measures, receiver.position, ray.heading, vkeep(lit, vfloat_of(1.0f)),
              vkeep(lit, v3_mean(link.radiance) / link.emission_pdf));
    }
}

/* The same measures as integrals over the floor and its hemisphere, of emission_pdf and of radiance. */
static void tally_sampled(const light_rig *rig, running_mean measures[RAY_BINS + 1]) {
    for (uint32_t packet = 2 * RAY_PACKETS; packet < 4 * RAY_PACKETS; packet += 2) {
        const vvec3 place = random_points(packet), u = random_points(packet + 1);
        ag_receiver receiver = receiver_number(0);
        receiver.position.x = FLOOR * (2.0f * place.x - 1.0f);
        receiver.position.z = FLOOR * (2.0f * place.y - 1.0f);
        ag_light_sample sample;
        ag_lights_sample(rig->lights, &receiver, &u, vmask_of(true), &sample);
        const vfloat rays = vkeep(sample.valid & (sample.direction.y > 0.0f),
                                  4.0f * FLOOR * FLOOR * sample.direction.y / sample.link.pdf_w);
        tally(measures, receiver.position, v3_negate(sample.direction), rays * sample.link.emission_pdf,
              rays * v3_mean(sample.link.radiance));
    }
}

static void emitted_rays_follow_the_emission_pdf_that_samples_report(void **state) {
    (void)state;
    FOR_EACH_LIGHT_CASE(example) {
        light_rig *rig = rig_of(example, 1.0f);
        running_mean emitted[RAY_BINS + 1] = {0}, sampled[RAY_BINS + 1] = {0};
        tally_emitted(rig, emitted);
        tally_sampled(rig, sampled);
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sampled_directions_follow_the_pdf_of_the_lights_that_they_meet),
        cmocka_unit_test(a_ray_along_a_sample_reports_the_same_link),
        cmocka_unit_test(a_ray_back_along_an_emitted_one_reports_the_same_link),
        cmocka_unit_test(emitted_rays_follow_the_emission_pdf_that_samples_report),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
