/* Every material samples what its pdf says, and its samples agree with its values. */
#include "chi_square.h"
#include "specimens.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>

#include <cmocka.h>

enum { PACKETS = 400 / AG_LANES, FIRST_NUMBERS = 1 << 20 };

static vmask sample_non_delta(const void *bsdf, const vvec3 *u, vvec3 *direction) {
    ag_bsdf_sample sample;
    ag_bsdf_sample_f(bsdf, u, vmask_of(true), &sample);
    *direction = sample.next;
    return sample.valid & ~sample.delta;
}

static vfloat non_delta_pdf_w(const void *bsdf, const vvec3 *direction) {
    ag_bsdf_value value;
    ag_bsdf_eval(bsdf, direction, vmask_of(true), &value);
    return value.pdf_w;
}

static void check_chi_square(const specimen_set *set, uint32_t index, float polar, ag_transport transport) {
    ag_bsdf bsdf;
    specimen_bsdf(set, vuint_of(index), direction_at(polar, 35.0f), transport, &bsdf);
    if (vany(bsdf.connectable))
        assert_samples_follow_pdf(&(direction_sampler){&bsdf, sample_non_delta, non_delta_pdf_w, 0},
                                  "%s at %g degrees", set->specimens[index].name, polar);
}

/* From behind, 140 degrees is near the critical angle of glass. */
static void samples_follow_the_pdf(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++) {
        check_chi_square(set, i, 10.0f, AG_TRANSPORT_RADIANCE);
        check_chi_square(set, i, 82.0f, AG_TRANSPORT_RADIANCE);
        check_chi_square(set, i, 140.0f, AG_TRANSPORT_IMPORTANCE);
    }
}

static vmask differ(vfloat a, vfloat b, float tolerance) {
    return ~(vabs(a - b) <= tolerance * vmax(vabs(a), vabs(b)) + 1e-12f);
}

static vmask colors_differ(vrgb a, vrgb b, float tolerance) {
    return differ(a.x, b.x, tolerance) | differ(a.y, b.y, tolerance) | differ(a.z, b.z, tolerance);
}

static ag_transport transport_of(uint32_t packet) {
    return packet % 2 == 0 ? AG_TRANSPORT_RADIANCE : AG_TRANSPORT_IMPORTANCE;
}

static void weight_is_value_over_pdf(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++)
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            ag_bsdf bsdf;
            ag_bsdf_sample sample;
            ag_bsdf_value value;
            const vvec3 u = random_points(FIRST_NUMBERS + packet);
            specimen_bsdf(set, vuint_of(i), random_directions(packet), transport_of(packet), &bsdf);
            ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &sample);
            const vmask non_delta = sample.valid & ~sample.delta;
            ag_bsdf_eval(&bsdf, &sample.next, non_delta, &value);
            const vmask wrong = colors_differ(v3_scale(sample.weight, sample.pdf_w), value.value, 1e-3f) |
                                differ(sample.pdf_w, value.pdf_w, 1e-3f) |
                                differ(sample.reverse_pdf_w, value.reverse_pdf_w, 1e-3f);
            if (vany(non_delta & wrong))
                fail_msg("%s, packet %u", set->specimens[i].name, packet);
        }
}

static void reverse_pdf_is_that_of_the_other_transport(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++)
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            ag_bsdf bsdf;
            ag_bsdf_sample sample;
            ag_bsdf_value back;
            const vvec3 given = random_directions(packet), u = random_points(FIRST_NUMBERS + packet);
            specimen_bsdf(set, vuint_of(i), given, transport_of(packet), &bsdf);
            ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &sample);
            const vmask non_delta = sample.valid & ~sample.delta;
            specimen_bsdf(set, vuint_of(i), sample.next, transport_of(packet + 1), &bsdf);
            ag_bsdf_eval(&bsdf, &given, non_delta, &back);
            if (vany(non_delta & differ(sample.reverse_pdf_w, back.pdf_w, 2e-3f)))
                fail_msg("%s, packet %u", set->specimens[i].name, packet);
        }
}

static void flags_tell_what_is_sampled(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++) {
        ag_bsdf bsdf;
        bool any_non_delta = false, transmits = false;
        specimen_bsdf(set, vuint_of(i), direction_at(20.0f, 0.0f), AG_TRANSPORT_RADIANCE, &bsdf);
        for (uint32_t packet = 0; packet < PACKETS; packet++) {
            vvec3 next;
            const vvec3 u = random_points(packet);
            const vmask non_delta = sample_non_delta(&bsdf, &u, &next);
            any_non_delta |= vany(non_delta);
            transmits |= vany(non_delta & (next.z < 0.0f));
        }
        if (!vany(bsdf.scatters) || vany(bsdf.connectable) != any_non_delta ||
            vany(bsdf.transmits) != transmits)
            fail_msg("%s", set->specimens[i].name);
    }
}

typedef struct outcome { /* Only lane types, so it has no padding. */
    ag_bsdf_sample sample;
    ag_bsdf_value value;
    vrgb albedo;
} outcome;

static outcome outcome_of(const specimen_set *set, vuint index, uint32_t packet) {
    ag_bsdf bsdf;
    outcome out;
    const vvec3 u = random_points(FIRST_NUMBERS + packet),
                next = random_directions(2 * FIRST_NUMBERS + packet);
    specimen_bsdf(set, index, random_directions(packet), transport_of(packet), &bsdf);
    ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &out.sample);
    ag_bsdf_eval(&bsdf, &next, vmask_of(true), &out.value);
    out.albedo = ag_bsdf_albedo(&bsdf, vmask_of(true));
    return out;
}

/* Packets of one material take short cuts, which must change no bit. */
static void a_lane_does_not_depend_on_its_neighbours(void **state) {
    const specimen_set *set = *state;
    for (uint32_t packet = 0; packet < 100 * set->count; packet++) {
        const uint32_t own = packet / 100;
        vuint index = (vuint)vtruncate(random_points(3 * FIRST_NUMBERS + packet).x * (float)set->count);
        index[0] = own;
        const outcome mixed = outcome_of(set, index, packet), alone = outcome_of(set, vuint_of(own), packet);
        for (size_t field = 0; field < sizeof mixed / sizeof(vuint); field++) {
            const uint32_t a = ((const vuint *)&mixed)[field][0], b = ((const vuint *)&alone)[field][0];
            if (a != b && (a | b) != 0x80000000u) /* Zero may have either sign. */
                fail_msg("%s, packet %u, field %zu", set->specimens[own].name, packet, field);
        }
    }
}

static vmask is_sound(vrgb color, vfloat pdf_w, vfloat reverse_pdf_w) {
    const vfloat least = vmin(vmin(color.x, color.y), vmin(color.z, vmin(pdf_w, reverse_pdf_w)));
    return vis_finite(color.x + color.y + color.z + pdf_w + reverse_pdf_w) & (least >= 0.0f);
}

static const float EXTREME_COSINES[] = {1.0f, AG_BELOW_ONE, 0.7453560f, 1e-3f, 1.1e-6f, 1e-20f, 0.0f};

/* Each of these cosines on both sides, along the tangent, and across it. */
static vvec3 extreme_direction(size_t i) {
    const float z = EXTREME_COSINES[i / 4], sine = sqrtf(1.0f - z * z);
    return v3_of((ag_vec3){i & 1 ? -sine : 0.0f, i & 1 ? 0.0f : sine, i & 2 ? -z : z});
}

static bool survives_extremes(const ag_bsdf *bsdf) {
    static const float NUMBERS[] = {0.0f, 0.5f, AG_BELOW_ONE};
    vmask sound = vmask_of(true);
    for (int i = 0; i < 27; i++) {
        ag_bsdf_sample sample;
        const vvec3 u = v3_of((ag_vec3){NUMBERS[i % 3], NUMBERS[i / 3 % 3], NUMBERS[i / 9]});
        ag_bsdf_sample_f(bsdf, &u, vmask_of(true), &sample);
        sound &= is_sound(sample.weight, sample.pdf_w, sample.reverse_pdf_w);
        sound &= ~sample.valid | ((sample.pdf_w > 0.0f) & (vabs(v3_length(sample.next) - 1.0f) < 1e-4f));
    }
    for (size_t i = 0; i < 4 * AG_COUNT_OF(EXTREME_COSINES); i++) {
        ag_bsdf_value value;
        const vvec3 next = extreme_direction(i);
        ag_bsdf_eval(bsdf, &next, vmask_of(true), &value);
        sound &= is_sound(value.value, value.pdf_w, value.reverse_pdf_w);
    }
    return !vany(~(sound & is_sound(ag_bsdf_albedo(bsdf, sound), vfloat_of(0.0f), vfloat_of(0.0f))));
}

static void check_extremes(const ag_materials *materials, const ag_surface *surface, const char *name) {
    for (uint32_t i = 0; i < 8 * AG_COUNT_OF(EXTREME_COSINES); i++) {
        ag_bsdf bsdf;
        const vvec3 given = extreme_direction(i / 2);
        ag_bsdf_at(&bsdf, materials, surface, &given, transport_of(i), true, vmask_of(true));
        if (!survives_extremes(&bsdf))
            fail_msg("%s, from (%g, %g, %g)", name, given.x[0], given.y[0], given.z[0]);
    }
}

static void extreme_numbers_and_directions_stay_finite(void **state) {
    const specimen_set *set = *state;
    ag_surface surface = flat_surface();
    for (uint32_t i = 0; i < set->count; i++) {
        surface.material = vuint_of(i);
        check_extremes(set->materials, &surface, set->specimens[i].name);
    }
}

/* The lanes hold four indices of refraction. */
static void check_extreme_node(const ag_bsdf_node *node) {
    static const float INDICES[] = {1.5f, 1.0001f, 1e-9f, 1e9f};
    ag_material sources[AG_COUNT_OF(INDICES)];
    for (size_t i = 0; i < AG_COUNT_OF(INDICES); i++)
        sources[i] = (ag_material){.bsdf = node, .outside.ior = 1.0f, .inside.ior = INDICES[i]};
    ag_error err;
    const ag_description description = {.materials = sources, .material_count = AG_COUNT_OF(sources)};
    ag_materials *materials = ag_materials_build(&description, NULL, &err);
    assert_non_null(materials);
    ag_surface surface = flat_surface();
    surface.material = (vuint)vlane_index() % description.material_count;
    char name[96];
    (void)snprintf(name, sizeof name, "kind %d, distribution %d, shadowing %d, roughness %g by %g",
                   node->kind, node->ndf, node->shadowing, node->roughness.value.r, node->roughness.value.g);
    check_extremes(materials, &surface, name);
    ag_materials_free(materials);
}

static void extreme_roughness_stays_finite(void **state) {
    (void)state;
    static const ag_rgb ROUGHNESS[] = {{0.0f, 0.5f, 0.0f},   {0.5f, 0.0f, 0.0f},   {1e-4f, 1e-4f, 0.0f},
                                       {1e-30f, 0.0f, 0.0f}, {1e30f, 1e30f, 0.0f}, {1e30f, -1.0f, 0.0f}};
    for (int kind = AG_BSDF_OREN_NAYAR; kind <= AG_BSDF_EPIC; kind++)
        for (int model = 0; model < 6; model++)
            for (size_t i = 0; i < AG_COUNT_OF(ROUGHNESS); i++)
                check_extreme_node(&(ag_bsdf_node){.kind = (ag_bsdf_kind)kind,
                                                   .albedo.value = ag_grey(1.0f),
                                                   .roughness.value = ROUGHNESS[i],
                                                   .ndf = (ag_ndf)(model / 2),
                                                   .shadowing = (ag_shadowing)(model % 2)});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_follow_the_pdf),
        cmocka_unit_test(weight_is_value_over_pdf),
        cmocka_unit_test(reverse_pdf_is_that_of_the_other_transport),
        cmocka_unit_test(flags_tell_what_is_sampled),
        cmocka_unit_test(a_lane_does_not_depend_on_its_neighbours),
        cmocka_unit_test(extreme_numbers_and_directions_stay_finite),
        cmocka_unit_test(extreme_roughness_stays_finite),
    };
    return cmocka_run_group_tests(tests, build_specimens, free_specimens);
}
