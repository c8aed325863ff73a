/* Every material is reciprocal, is its own adjoint, and keeps within the energy that it receives. */
#include "chi_square.h"
#include "specimens.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { PACKETS = 400 / AG_LANES, FURNACE_SAMPLES = 4096, FIRST_NUMBERS = 1 << 20 };

typedef struct pair { /* Directions between which a specimen scatters, sampled from the camera's side. */
    vvec3 viewer;
    ag_bsdf_sample light;
} pair;

static pair sample_pair(const specimen_set *set, uint32_t index, uint32_t packet) {
    pair sampled = {.viewer = random_directions(packet)};
    ag_bsdf bsdf;
    const vvec3 u = random_points(FIRST_NUMBERS + packet);
    specimen_bsdf(set, vuint_of(index), sampled.viewer, AG_TRANSPORT_RADIANCE, &bsdf);
    ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &sampled.light);
    return sampled;
}

/* The value without the true surface's cosine. */
static vrgb f_between(const specimen_set *set, uint32_t index, vvec3 given, vvec3 next,
                      ag_transport transport) {
    ag_bsdf bsdf;
    ag_bsdf_value out;
    specimen_bsdf(set, vuint_of(index), given, transport, &bsdf);
    ag_bsdf_eval(&bsdf, &next, vmask_of(true), &out);
    return v3_scale(out.value, 1.0f / vabs(next.z));
}

static vmask differ(vrgb a, vrgb b) {
    return ~(v3_max(v3_abs(v3_sub(a, b))) <= 2e-3f * v3_max(a) + 1e-6f);
}

/* Veach 1997, chapter 6: f over the squared index on the viewer's side is symmetric. */
static void is_reciprocal(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++) {
        if (set->specimens[i].bends_normals || set->specimens[i].favours_viewer)
            continue;
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            const pair at = sample_pair(set, i, packet);
            const vrgb there = f_between(set, i, at.viewer, at.light.next, AG_TRANSPORT_RADIANCE);
            const vrgb back = f_between(set, i, at.light.next, at.viewer, AG_TRANSPORT_RADIANCE);
            if (vany(at.light.valid & ~at.light.delta & differ(v3_scale(there, vsquare(at.light.eta)), back)))
                fail_msg("%s, packet %u", set->specimens[i].name, packet);
        }
    }
}

static void paths_from_the_light_meet_the_same_value(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++)
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            const pair at = sample_pair(set, i, packet);
            const vrgb there = f_between(set, i, at.viewer, at.light.next, AG_TRANSPORT_RADIANCE);
            const vrgb back = f_between(set, i, at.light.next, at.viewer, AG_TRANSPORT_IMPORTANCE);
            if (vany(at.light.valid & ~at.light.delta & differ(there, back)))
                fail_msg("%s, packet %u", set->specimens[i].name, packet);
        }
}

typedef struct sum {
    double total, squares, count;
} sum;

static void add(sum *to, vfloat values) {
    for (int lane = 0; lane < AG_LANES; lane++) {
        to->total += values[lane];
        to->squares += (double)values[lane] * values[lane];
    }
    to->count += AG_LANES;
}

static double mean_of(const sum *of) {
    return of->total / of->count;
}

static double variance_of_mean(const sum *of) {
    return fmax(of->squares / of->count - mean_of(of) * mean_of(of), 0.0) / (of->count - 1.0);
}

/* What a viewer sees when both sides are in equilibrium, where radiance goes as the squared index. */
static sum furnace(const specimen_set *set, uint32_t index, float polar) {
    ag_bsdf bsdf;
    sum seen = {0};
    specimen_bsdf(set, vuint_of(index), direction_at(polar, 20.0f), AG_TRANSPORT_RADIANCE, &bsdf);
    for (uint32_t packet = 0; packet < FURNACE_SAMPLES / AG_LANES; packet++) {
        ag_bsdf_sample sample;
        const vvec3 u = random_points(packet);
        ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &sample);
        add(&seen, sample.weight.z * vsquare(sample.eta));
    }
    return seen;
}

static void passes_the_furnace_test(void **state) {
    static const float POLAR_ANGLES[] = {0.0f, 45.0f, 75.0f, 89.0f, 95.0f, 135.0f, 160.0f};
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++)
        for (size_t angle = 0; angle < AG_COUNT_OF(POLAR_ANGLES); angle++) {
            const specimen *facts = &set->specimens[i];
            const sum seen = furnace(set, i, POLAR_ANGLES[angle]);
            const double excess = mean_of(&seen) - 1.0, noise = 4.5 * sqrt(variance_of_mean(&seen)) + 1e-4;
            if (!(excess <= noise || facts->may_gain) || (facts->lossless && excess < -noise))
                fail_msg("%s gives %g at %g degrees", facts->name, mean_of(&seen), POLAR_ANGLES[angle]);
        }
}

/* Any two smooth functions would do. These differ, and vanish at the horizon to keep the variance finite. */
static vfloat importance_from(vvec3 direction) {
    return vsquare(direction.z) * (1.5f + direction.x + 0.4f * direction.z);
}

static vfloat radiance_from(vvec3 direction) {
    return vsquare(direction.z) * (1.5f + direction.y - 0.4f * direction.z);
}

static sum measure(const specimen_set *set, uint32_t index, ag_transport transport) {
    const bool from_camera = transport == AG_TRANSPORT_RADIANCE;
    sum measured = {0};
    for (uint32_t packet = 0; packet < 10 * FURNACE_SAMPLES / AG_LANES; packet++) {
        ag_bsdf bsdf;
        ag_bsdf_sample sample;
        const vvec3 given = random_directions(2 * packet + from_camera);
        const vvec3 u = random_points(FIRST_NUMBERS + 2 * packet + from_camera);
        specimen_bsdf(set, vuint_of(index), given, transport, &bsdf);
        ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &sample);
        add(&measured, vabs(given.z) * sample.weight.z * importance_from(from_camera ? given : sample.next) *
                           radiance_from(from_camera ? sample.next : given));
    }
    return measured;
}

/* This also covers the deltas, which have no value to compare. */
static void both_transports_measure_the_same(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++) {
        const sum a = measure(set, i, AG_TRANSPORT_RADIANCE), b = measure(set, i, AG_TRANSPORT_IMPORTANCE);
        if (!(fabs(mean_of(&a) - mean_of(&b)) <= 4.5 * sqrt(variance_of_mean(&a) + variance_of_mean(&b))))
            fail_msg("%s gives %g and %g", set->specimens[i].name, mean_of(&a), mean_of(&b));
    }
}

static void normal_maps_are_never_black(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++)
        for (int azimuth = 0; azimuth < 360 && set->sources[i].normal_map != NULL; azimuth += 30) {
            ag_bsdf bsdf;
            sum kept = {0};
            specimen_bsdf(set, vuint_of(i), direction_at(89.5f, (float)azimuth), AG_TRANSPORT_RADIANCE,
                          &bsdf);
            for (uint32_t packet = 0; packet < PACKETS; packet++) {
                ag_bsdf_sample sample;
                const vvec3 u = random_points(packet);
                ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &sample);
                add(&kept, vkeep(sample.valid, vfloat_of(1.0f)));
            }
            if (mean_of(&kept) < 0.5)
                fail_msg("%s keeps %g of its paths at azimuth %d", set->specimens[i].name, mean_of(&kept),
                         azimuth);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(is_reciprocal),
        cmocka_unit_test(paths_from_the_light_meet_the_same_value),
        cmocka_unit_test(passes_the_furnace_test),
        cmocka_unit_test(both_transports_measure_the_same),
        cmocka_unit_test(normal_maps_are_never_black),
    };
    return cmocka_run_group_tests(tests, build_specimens, free_specimens);
}
