/* Computed textures, and spectra. */
#include "base/named_spectra.h"
#include "image/texture/formula.h"
#include "pictures.h"
#include "scene/fingerprint.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static const ag_mapping PLAIN = {AG_MAPPING_UV, {{{1, 0, 0, 0}, {0, 1, 0, 0}}}};

static float at(const ag_texture *texture, float u, float v) {
    return ag_texture_value(texture, (ag_vec2){u, v}, (ag_texture_sampling){0}).r;
}

static const ag_texture *ramp(gallery *set, ag_texture_view view) {
    return gallery_view(set, gallery_picture(set, 2, 1, 1, (const uint8_t[]){51, 255}), view);
}

static void constants_fold_into_a_view(void **state) {
    (void)state;
    gallery set = {0};
    ag_arena *arena = &set.arena;
    const ag_texture *half = ag_constant_texture(ag_grey(0.5f), arena);
    const ag_texture *quarter = ag_texture_product(half, half, arena);
    assert_true(ag_is_constant_texture(quarter));
    const ag_texture *mixed = ag_texture_mix(ramp(&set, ag_plain_view()), half, quarter, arena);
    const ag_texture *clamped = ag_texture_clamp(mixed, 0.0f, 1.0f, arena);
    assert_true(clamped->view && !clamped->formula);
    assert_float_equal(at(clamped, 0.25f, 0.5f), 0.75f * 0.2f + 0.125f, 1e-6f);
    assert_float_equal(clamped->maximum.r, 0.875f, 1e-6f);
    gallery_free(&set);
}

static void a_black_border_is_filtered_in(void **state) {
    (void)state;
    gallery set = {0};
    ag_texture_view view = ag_plain_view();
    view.wrap_u = AG_WRAP_BLACK;
    const ag_texture *texture = ramp(&set, view);
    assert_float_equal(at(texture, 0.0f, 0.5f), 0.1f, 1e-6f);
    assert_float_equal(at(texture, 1.125f, 0.5f), 0.25f, 1e-6f);
    assert_float_equal(at(texture, 1.5f, 0.5f), 0.0f, 0.0f);
    assert_float_equal(texture->minimum.r, 0.0f, 0.0f);
    gallery_free(&set);
}

static uint64_t hash_of(const ag_texture *texture) {
    ag_material material = ag_material_named("");
    material.relief.heights = texture;
    return ag_fingerprint_of(&(ag_description){.materials = &material, .material_count = 1}).materials;
}

static void formulas_keep_their_bounds_and_differ_in_their_hashes(void **state) {
    (void)state;
    gallery set = {0};
    ag_arena *arena = &set.arena;
    ag_texture_view view = ag_plain_view();
    const ag_texture *picture = ramp(&set, view);
    view.gamma = 2.0f;
    const ag_texture *noise = ag_pattern_texture(AG_PATTERN_FBM, &PLAIN, 3, 0.5f, arena);
    const ag_texture *dots = ag_pattern_texture(AG_PATTERN_DOTS, &PLAIN, 0, 0, arena);
    const ag_texture *all[] = {picture,
                               ramp(&set, view),
                               noise,
                               dots,
                               ag_pattern_texture(AG_PATTERN_FBM, &PLAIN, 2, 0.5f, arena),
                               ag_pattern_texture(AG_PATTERN_TURBULENCE, &PLAIN, 3, 0.5f, arena),
                               ag_texture_affine(dots, ag_grey(-2.0f), ag_grey(1.0f), arena),
                               ag_texture_sum(picture, noise, arena),
                               ag_texture_product(picture, noise, arena),
                               ag_texture_mix(picture, dots, noise, arena),
                               ag_texture_mix(dots, picture, noise, arena),
                               ag_texture_clamp(noise, 0.0f, 0.1f, arena),
                               ag_texture_power(noise, 1.5f, arena)};
    for (size_t i = 0; i < AG_COUNT_OF(all); i++) {
        for (int k = 0; k < 500; k++) {
            const float value =
                at(all[i], k == 0 ? NAN : 0.173f * (float)k - 40.0f, k == 1 ? INFINITY : 0.311f * (float)k);
            assert_true(value >= all[i]->minimum.r - 1e-6f && value <= all[i]->maximum.r + 1e-6f);
        }
        for (size_t k = 0; k < i; k++)
            assert_true(hash_of(all[i]) != hash_of(all[k]));
    }
    gallery_free(&set);
}

/* The lattice points (0, 0, 0) and (1, 0, 0) hash to 36 and 86, whose gradients are x + z and x - z. */
static void noise_follows_its_gradients(void **state) {
    (void)state;
    ag_arena arena = {0};
    const ag_texture *noise = ag_pattern_texture(AG_PATTERN_FBM, &PLAIN, 1, 0.5f, &arena);
    const float fade = 6.0f / 1024 - 15.0f / 256 + 10.0f / 64;
    assert_float_equal(at(noise, 0.25f, 0.0f), (1.0f - fade) * 0.25f - fade * 0.75f, 1e-6f);
    assert_float_equal(at(noise, 0.25f - 256.0f, 512.0f), at(noise, 0.25f, 0.0f), 1e-6f);
    assert_float_equal(at(noise, 7.0f, -3.0f), 0.0f, 0.0f);
    ag_arena_free(&arena);
}

static void a_colour_survives_the_way_through_its_spectrum(void **state) {
    (void)state;
    const ag_rgb colors[] = {{0.5f, 0.5f, 0.5f},
                             {0.9f, 0.6f, 0.3f},
                             {0.06f, 0.28f, 0.5f},
                             {0.02f, 0.5f, 0.03f},
                             {0.5f, 0.01f, 0.4f}};
    for (size_t i = 0; i < AG_COUNT_OF(colors); i++) {
        ag_spectrum spectrum;
        ag_spectrum_of_reflectance(&spectrum, colors[i]);
        const ag_rgb color = ag_reflectance_color(&spectrum);
        assert_float_equal(color.r, colors[i].r, 1e-4f);
        assert_float_equal(color.g, colors[i].g, 1e-4f);
        assert_float_equal(color.b, colors[i].b, 1e-4f);
    }
}

/* SCHOTT's catalogue gives these at the helium d line. */
static void glasses_have_their_published_indices(void **state) {
    (void)state;
    static const char *const NAMES[] = {"BK7", "BAF10", "FK51A", "LASF9", "SF5", "SF10", "SF11"};
    static const float INDICES[] = {1.5168f, 1.67003f, 1.48656f, 1.85025f, 1.67271f, 1.72828f, 1.78472f};
    for (size_t i = 0; i < AG_COUNT_OF(NAMES); i++) {
        ag_spectrum index;
        assert_true(ag_glass_index(NAMES[i], &index));
        assert_float_equal(ag_spectrum_at(&index, 587.6f), INDICES[i], 1e-4f);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constants_fold_into_a_view),
        cmocka_unit_test(a_black_border_is_filtered_in),
        cmocka_unit_test(formulas_keep_their_bounds_and_differ_in_their_hashes),
        cmocka_unit_test(noise_follows_its_gradients),
        cmocka_unit_test(a_colour_survives_the_way_through_its_spectrum),
        cmocka_unit_test(glasses_have_their_published_indices)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
