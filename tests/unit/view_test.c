/* Pictures, and the views through which materials use them. */
#include "pictures.h"
#include "scene/fingerprint.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <webp/encode.h>

#include <cmocka.h>

static const float SRGB_OF_128 = 0.2158605f; /* ((128 / 255 + 0.055) / 1.055)^2.4 */
static const uint8_t RAMP[] = {0, 85, 170, 255};

static ag_rgb at(const ag_texture *texture, float u, float v) {
    return ag_texture_value(texture, (ag_vec2){u, v}, (ag_texture_sampling){0});
}

static void expect(ag_rgb color, float r, float g, float b) {
    assert_float_equal(color.r, r, 1e-5f);
    assert_float_equal(color.g, g, 1e-5f);
    assert_float_equal(color.b, b, 1e-5f);
}

static void expect_grey(ag_rgb color, float grey) {
    expect(color, grey, grey, grey);
}

static ag_texture_view of_channel(ag_view_channel channel, bool is_srgb) {
    ag_texture_view view = ag_plain_view();
    view.channel = channel;
    view.is_srgb = is_srgb;
    return view;
}

static void views_choose_channels_of_one_copy(void **state) {
    (void)state;
    gallery set = {0};
    const ag_picture *picture = gallery_picture(&set, 1, 1, 4, (const uint8_t[]){255, 128, 0, 51});
    const struct {
        ag_view_channel channel;
        bool is_srgb;
        ag_rgb value;
    } cases[] = {{AG_CHANNEL_RGB, true, {1.0f, SRGB_OF_128, 0.0f}},
                 {AG_CHANNEL_RGB, false, {1.0f, 128.0f / 255.0f, 0.0f}},
                 {AG_CHANNEL_RED, false, ag_grey(1.0f)},
                 {AG_CHANNEL_GREEN, true, ag_grey(SRGB_OF_128)},
                 {AG_CHANNEL_BLUE, false, ag_grey(0.0f)},
                 {AG_CHANNEL_ALPHA, true, ag_grey(0.2f)},
                 {AG_CHANNEL_LUMINANCE, true, ag_grey(0.2126f + 0.7152f * SRGB_OF_128)}};
    for (size_t i = 0; i < AG_COUNT_OF(cases); i++) {
        ag_texture_view view = of_channel(cases[i].channel, cases[i].is_srgb);
        view.scale = ag_grey(-0.1f);
        view.offset = ag_grey(1.0f);
        const ag_texture *texture = gallery_view(&set, picture, view);
        assert_ptr_equal(texture->samples, picture->texture->samples);
        const ag_rgb found[] = {at(texture, 0.3f, 0.9f), texture->mean, texture->minimum, texture->maximum};
        const ag_rgb value = ag_rgb_add(ag_rgb_scale(cases[i].value, -0.1f), ag_grey(1.0f));
        for (size_t k = 0; k < AG_COUNT_OF(found); k++)
            expect(found[k], value.r, value.g, value.b);
    }
    gallery_free(&set);
}

static void missing_channels_are_grey_and_opaque(void **state) {
    (void)state;
    gallery set = {0};
    for (uint32_t channels = 1; channels <= 3; channels++) {
        const ag_picture *picture =
            gallery_picture(&set, 1, 1, channels, (const uint8_t[]){51, channels == 2 ? 102 : 51, 51});
        expect_grey(at(gallery_view(&set, picture, ag_plain_view()), 0, 0), 0.2f);
        expect_grey(at(gallery_view(&set, picture, of_channel(AG_CHANNEL_GREEN, false)), 0, 0), 0.2f);
        expect_grey(at(gallery_view(&set, picture, of_channel(AG_CHANNEL_ALPHA, false)), 0, 0),
                    channels == 2 ? 0.4f : 1.0f);
        assert_int_equal(ag_picture_has_alpha(picture), channels == 2);
    }
    gallery_free(&set);
}

/* The table of wrap modes in the OpenGL specification, applied to a texel's index. */
static float ramp_texel(int index, ag_wrap wrap) {
    const int twice = (index % 8 + 8) % 8, clamped = index < 0 ? 0 : index > 3 ? 3 : index;
    const int mirrored = twice < 4 ? twice : 7 - twice;
    return (float)RAMP[wrap == AG_WRAP_REPEAT  ? twice % 4
                       : wrap == AG_WRAP_CLAMP ? clamped
                                               : mirrored] /
           255.0f;
}

static float ramp_value(float coordinate, ag_wrap wrap, bool nearest) {
    if (nearest)
        return ramp_texel((int)floorf(4.0f * coordinate), wrap);
    const float position = 4.0f * coordinate - 0.5f, low = floorf(position);
    return ramp_texel((int)low, wrap) * (1.0f - position + low) +
           ramp_texel((int)low + 1, wrap) * (position - low);
}

static void samplers_wrap_each_axis_by_itself(void **state) {
    (void)state;
    gallery set = {0};
    uint8_t bytes[4][4][3] = {0};
    for (int i = 0; i < 16; i++) {
        bytes[i / 4][i % 4][0] = RAMP[i % 4];
        bytes[i / 4][i % 4][1] = RAMP[3 - i / 4];
    }
    const ag_picture *picture = gallery_picture(&set, 4, 4, 3, (const uint8_t *)bytes);
    for (int kind = 0; kind < 18; kind++) {
        ag_texture_view view = ag_plain_view();
        view.wrap_u = (ag_wrap)(kind % 3), view.wrap_v = (ag_wrap)(kind / 3 % 3), view.nearest = kind >= 9;
        memcpy(view.transform, (const float[2][3]){{0.0f, 2.0f, 0.5f}, {-1.0f, 0.0f, 0.25f}},
               sizeof view.transform);
        const ag_texture *texture = gallery_view(&set, picture, view);
        for (int step = -60; step < 60; step++) {
            const float u = 0.043f * (float)step + 0.001f, v = 0.019f * (float)step + 0.0003f;
            expect(at(texture, u, v), ramp_value(2.0f * v + 0.5f, view.wrap_u, view.nearest),
                   ramp_value(0.25f - u, view.wrap_v, view.nearest), 0.0f);
        }
        assert_true(isfinite(at(texture, NAN, INFINITY).r));
    }
    gallery_free(&set);
}

/* White is 3/4 of a width from black and as high, so the slope is 1. */
static void bumps_lean_away_from_the_rise(void **state) {
    (void)state;
    gallery set = {0};
    const ag_picture *picture = gallery_picture(&set, 4, 1, 1, RAMP);
    ag_texture_view view = of_channel(AG_CHANNEL_BUMPS, false);
    view.bump_height = 0.75f;
    const float lean = 0.5f * sqrtf(0.5f);
    expect(at(gallery_view(&set, picture, view), 0.4f, 0.5f), 0.5f - lean, 0.5f, 0.5f + lean);
    memcpy(view.transform, (const float[2][3]){{0.0f, -2.0f, 1.0f}, {2.0f, 0.0f, 0.0f}},
           sizeof view.transform);
    expect(at(gallery_view(&set, picture, view), 0.3f, 0.25f), 0.5f, 0.5f + lean, 0.5f + lean);
    gallery_free(&set);
}

static void webp_is_read_and_its_damage_named(void **state) {
    (void)state;
    gallery set = {0};
    uint8_t *file = NULL;
    const size_t size =
        WebPEncodeLosslessRGBA((const uint8_t[]){255, 0, 51, 102, 0, 255, 0, 255}, 1, 2, 4, &file);
    ag_picture_request requests[] = {{.name = "whole", .bytes = file, .size = size},
                                     {.name = "short", .bytes = file, .size = 22}};
    assert_true(ag_picture_cache_load(&set.cache, requests, 2, 1, NULL));
    WebPFree(file);
    assert_non_null(requests[0].picture);
    expect(at(gallery_view(&set, requests[0].picture, ag_plain_view()), 0.5f, 0.75f), 1.0f, 0.0f, 0.2f);
    expect_grey(at(gallery_view(&set, requests[0].picture, of_channel(AG_CHANNEL_ALPHA, false)), 0.5f, 0.75f),
                0.4f);
    assert_null(requests[1].picture);
    assert_string_equal(requests[1].error->file, "short");
    assert_string_equal(requests[1].error->message, "the file ends before the image does");
    gallery_free(&set);
}

static void keep_first_letter(void *letters, const char *line) {
    ((char *)letters)[strlen(letters)] = line[0];
}

static void threads_keep_the_order_of_notes_and_decode_once(void **state) {
    (void)state;
    static const char UNDEFINED[] = "Pf\n1 1\n-1\n\x00\x00\xc0\x7f",
                      NAMES[][2] = {"a", "b", "c", "a", "d", "e", "f", "g"};
    for (uint32_t threads = 1; threads <= 4; threads++) {
        ag_picture_cache cache = {0};
        ag_picture_request requests[AG_COUNT_OF(NAMES)];
        for (size_t i = 0; i < AG_COUNT_OF(NAMES); i++)
            requests[i] = (ag_picture_request){
                .name = NAMES[i], .bytes = UNDEFINED, .size = i == 2 ? 0 : sizeof UNDEFINED - 1};
        char letters[32] = "";
        for (int call = 0; call < 2; call++)
            assert_true(ag_picture_cache_load(&cache, requests, AG_COUNT_OF(requests), threads,
                                              &(ag_notes){keep_first_letter, letters}));
        assert_string_equal(letters, "abdefg");
        assert_non_null(requests[0].picture);
        assert_ptr_equal(requests[0].picture, requests[3].picture);
        assert_string_equal(requests[2].error->message, "the file is empty");
        ag_picture_cache_free(&cache);
    }
}

static uint64_t hash_of(const ag_texture *texture) {
    ag_material material = ag_material_named("");
    material.normal_map = texture;
    return ag_fingerprint_of(&(ag_description){.materials = &material, .material_count = 1}).materials;
}

static void every_setting_of_a_view_changes_the_hash(void **state) {
    (void)state;
    gallery set = {0};
    const ag_picture *picture = gallery_picture(&set, 4, 1, 1, RAMP);
    ag_texture_view views[11];
    for (size_t i = 0; i < AG_COUNT_OF(views); i++)
        views[i] = ag_plain_view();
    views[1].uses_second_uvs = views[2].nearest = views[3].is_srgb = true;
    views[4].wrap_u = views[5].wrap_v = AG_WRAP_MIRROR;
    views[6].transform[1][2] = views[7].bump_height = views[8].scale.b = views[9].offset.b = 0.5f;
    views[10].channel = AG_CHANNEL_ALPHA;
    for (size_t i = 0; i < AG_COUNT_OF(views); i++)
        for (size_t k = 0; k <= i; k++)
            assert_int_equal(hash_of(gallery_view(&set, picture, views[i])) ==
                                 hash_of(gallery_view(&set, picture, views[k])),
                             i == k);
    gallery_free(&set);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(views_choose_channels_of_one_copy),
                                       cmocka_unit_test(missing_channels_are_grey_and_opaque),
                                       cmocka_unit_test(samplers_wrap_each_axis_by_itself),
                                       cmocka_unit_test(bumps_lean_away_from_the_rise),
                                       cmocka_unit_test(webp_is_read_and_its_damage_named),
                                       cmocka_unit_test(threads_keep_the_order_of_notes_and_decode_once),
                                       cmocka_unit_test(every_setting_of_a_view_changes_the_hash)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
