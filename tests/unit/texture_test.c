/* Texture lookups and tone curves, against their formulas. */
#include "base/color.h"
#include "image/texture/cache.h"
#include "image/texture/lookup.h"
#include "image/tonemap.h"
#include "scratch.h"

#include <png.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* cmocka's assert_float_equal lets NaN pass. */
#define ASSERT_NEAR(value, expected, allowed) assert_true(fabs((double)(value) - (expected)) <= (allowed))

enum { WIDTH = 5, HEIGHT = 3 };

static uint8_t byte_at(int x, int top_down_y, int channel) {
    return (uint8_t)(channel == 3 ? 126 + x : 97 * x + 41 * top_down_y + 59 * channel + 3);
}

static ag_texture *load_pattern(int channels, ag_texture_options options) {
    uint8_t bytes[WIDTH * HEIGHT * 4];
    for (int i = 0; i < WIDTH * HEIGHT * channels; i++)
        bytes[i] = byte_at(i / channels % WIDTH, i / channels / WIDTH, i % channels);
    static const uint32_t FORMATS[] = {PNG_FORMAT_GRAY, PNG_FORMAT_GA, PNG_FORMAT_RGB, PNG_FORMAT_RGBA};
    png_image file = {
        .version = PNG_IMAGE_VERSION, .width = WIDTH, .height = HEIGHT, .format = FORMATS[channels - 1]};
    assert_true(png_image_write_to_file(&file, "pattern.png", false, bytes, 0, NULL));
    return ag_texture_load("pattern.png", options, NULL, NULL);
}

static int wrapped(double index, int size, bool clamp) {
    return (int)(clamp ? fmin(fmax(index, 0.0), size - 1.0) : index - size * floor(index / size));
}

static double texel_value(ag_encoding encoding, int x, int y, int channel) {
    const double byte = byte_at(x, HEIGHT - 1 - y, channel), encoded = byte / 255.0;
    if (encoding == AG_ENCODING_RGBE)
        return ldexp((byte + 0.5) / 256.0, byte_at(x, HEIGHT - 1 - y, 3) - 128);
    if (encoding == AG_ENCODING_SRGB)
        return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
    return encoded;
}

static double expected_value(ag_encoding encoding, ag_vec2 uv, ag_texture_sampling sampling, int channel) {
    const double x = (double)uv.x * WIDTH - 0.5, y = (double)uv.y * HEIGHT - 0.5;
    double sum = 0.0;
    for (int corner = 0; corner < 4; corner++) {
        const double column = floor(x) + (corner & 1), row = floor(y) + (corner >> 1);
        const double weight = sampling.nearest ? (double)(column == round(x) && row == round(y))
                                               : (1.0 - fabs(x - column)) * (1.0 - fabs(y - row));
        sum += weight * texel_value(encoding, wrapped(column, WIDTH, sampling.clamp_u),
                                    wrapped(row, HEIGHT, sampling.clamp_v), channel);
    }
    return sum;
}

static void assert_lookups(const ag_texture *texture, ag_encoding encoding, bool is_grey) {
    for (int i = 0; i < 1600; i++) {
        const ag_texture_sampling sampling = {(i & 1) != 0, (i & 2) != 0, (i & 4) != 0};
        const ag_vec2 uv = {2.0f * sinf((float)i + 0.5f), 2.0f * cosf(1.7f * (float)i + 0.5f)};
        const ag_rgb value = ag_texture_value(texture, uv, sampling);
        ASSERT_NEAR(value.r, expected_value(encoding, uv, sampling, 0), 1e-5);
        ASSERT_NEAR(value.g, expected_value(encoding, uv, sampling, is_grey ? 0 : 1), 1e-5);
        ASSERT_NEAR(value.b, expected_value(encoding, uv, sampling, is_grey ? 0 : 2), 1e-5);
    }
}

static ag_rgb unchanged(ag_rgb texel) {
    return texel;
}

static void lookups_follow_the_formula_in_every_storage(void **state) {
    (void)state;
    for (int channels = 1; channels <= 4; channels++) {
        for (int variant = 0; variant < (channels == 4 ? 6 : 4); variant++) {
            const ag_texture_options options = {.encoding = (ag_encoding)(variant / 2),
                                                .use = (ag_texture_use)(variant % 2)};
            const bool is_grey = channels < 3 || options.use == AG_TEXTURE_SCALAR;
            ag_texture *bytes = load_pattern(channels, options);
            ag_texture *floats = ag_texture_convert(bytes, unchanged, NULL);
            assert_lookups(bytes, options.encoding, is_grey);
            assert_lookups(floats, options.encoding, is_grey);
            ag_texture_free(bytes);
            ag_texture_free(floats);
        }
    }
}

static void any_coordinate_is_safe_and_idle_lanes_give_zero(void **state) {
    (void)state;
    ag_texture *texture = ag_texture_from_floats(2, 2, 1, 1, (const float[]){3, 3, 3, 3}, NULL);
    const vfloat odd = {NAN, INFINITY, -3e38f, -1e-30f};
    for (int idle = 0; idle < AG_LANES; idle++) {
        const vrgb value = ag_texture_lookup(texture, (vvec2){odd, -odd}, vlane_index() != idle);
        for (int lane = 0; lane < AG_LANES; lane++)
            assert_true(value.z[lane] == (lane == idle ? 0.0f : 3.0f));
    }
    ag_texture_free(texture);
}

static void a_stacked_cube_has_its_first_face_at_the_top(void **state) {
    (void)state;
    const char *path = SCRATCH_LITERAL("cube.pgm", "P5 1 6 5\n\0\1\2\3\4\5");
    ag_texture *cube = ag_texture_load(path, (ag_texture_options){.stacked_cube = true}, NULL, NULL);
    const vrgb value = ag_texture_lookup_layer(cube, (vvec2){0}, (vuint){0, 1, 4, 5},
                                               (ag_texture_sampling){0}, vmask_of(true));
    assert_true(value.x[0] == 0.0f && value.x[1] == 0.2f && value.x[2] == 0.8f && value.x[3] == 1.0f);
    assert_true(cube->mean.g == 0.5f && cube->minimum.g == 0.0f && cube->maximum.g == 1.0f);
    ag_texture_free(cube);
    assert_null(load_pattern(3, (ag_texture_options){.stacked_cube = true}));
}

static void assert_repaired(ag_texture_use use, float mean, float minimum, float maximum) {
    /* NaN, infinity, minus infinity, 6 and -2, as big-endian floats. */
    const char *path =
        SCRATCH_LITERAL("odd.pfm", "Pf 5 1 1\n\x7f\xc0\0\0\x7f\x80\0\0\xff\x80\0\0\x40\xc0\0\0\xc0\0\0\0");
    ag_texture *texture = ag_texture_load(path, (ag_texture_options){.use = use}, NULL, NULL);
    assert_true(texture->mean.r == mean && texture->minimum.r == minimum && texture->maximum.r == maximum);
    ag_texture_free(texture);
}

static void texels_are_repaired_to_suit_their_use(void **state) {
    (void)state;
    assert_repaired(AG_TEXTURE_RADIANCE, (65504.0f + 6.0f) / 5.0f, 0.0f, 65504.0f);
    assert_repaired(AG_TEXTURE_COLOR, 12.0f / 5.0f, 0.0f, 6.0f);
    assert_repaired(AG_TEXTURE_SCALAR, 8.0f / 5.0f, -2.0f, 6.0f);
}

static void the_cache_loads_a_file_once_for_each_encoding(void **state) {
    (void)state;
    const char *path = SCRATCH_LITERAL("dot.pgm", "P5 1 1 255\n\x80");
    const ag_texture_options linear = {0}, srgb = {.encoding = AG_ENCODING_SRGB};
    ag_texture_cache cache = {0};
    const ag_texture *first = ag_texture_cache_load(&cache, path, linear, NULL, NULL);
    ASSERT_NEAR(ag_texture_cache_load(&cache, path, srgb, NULL, NULL)->mean.r, 0.21586, 1e-5);
    assert_ptr_equal(ag_texture_cache_load(&cache, path, linear, NULL, NULL), first);
    assert_null(ag_texture_cache_load(&cache, "absent.png", linear, NULL, NULL));
    ag_texture_cache_free(&cache);
}

static void count_note(void *count, const char *line) {
    (void)line;
    ++*(int *)count;
}

static void what_threads_decode_keeps_its_notes_and_errors_for_the_load(void **state) {
    (void)state;
    const char *path = SCRATCH_LITERAL("nan.pfm", "Pf 2 1 1\n\x7f\xc0\0\0\x40\xc0\0\0");
    const ag_texture_options options = {0};
    ag_texture_cache cache = {0};
    const ag_texture *expected = ag_texture_cache_expect(&cache, path, options);
    assert_non_null(ag_texture_cache_expect(&cache, "absent.png", options));
    ag_texture_cache_decode(&cache, 2);
    ASSERT_NEAR(expected->mean.r, 3.0, 0.0);
    int count = 0;
    for (int i = 0; i < 2; i++)
        assert_ptr_equal(ag_texture_cache_load(&cache, path, options, &(ag_notes){count_note, &count}, NULL),
                         expected);
    assert_int_equal(count, 1);
    ag_error err;
    assert_null(ag_texture_cache_load(&cache, "absent.png", options, NULL, &err));
    assert_string_equal(err.file, "absent.png");
    ag_texture_cache_free(&cache);
}

static float shown(ag_tone_curve curve, float exposure, float radiance) {
    return ag_tonemap_apply((ag_tonemap){curve, exposure}, ag_grey(radiance)).g;
}

static void tone_curves_rise_from_black_to_white(void **state) {
    (void)state;
    for (ag_tone_curve curve = 0; curve < AG_TONE_CURVE_COUNT; curve++) {
        ASSERT_NEAR(shown(curve, 0.0f, -1.0f), 0.0f, 1e-6);
        ASSERT_NEAR(shown(curve, 0.0f, NAN), 0.0f, 1e-6);
        ASSERT_NEAR(shown(curve, 0.0f, INFINITY), 1.0f, 1e-6);
        for (int stops = -12; stops < 0; stops++)
            assert_true(shown(curve, (float)stops, 1.0f) < shown(curve, (float)stops + 1.0f, 1.0f));
    }
    ASSERT_NEAR(shown(AG_TONE_CLAMP, 1.0f, 0.25f), 0.735357, 1e-6);
    ASSERT_NEAR(shown(AG_TONE_REINHARD, 0.0f, 1.0f), 0.735357, 1e-6);
    ASSERT_NEAR(ag_srgb_to_linear(shown(AG_TONE_ACES, 0.0f, 1.0f)), 2.54 / 3.16, 1e-6);
    ASSERT_NEAR(shown(AG_TONE_HABLE, 0.0f, 5.6f), 1.0f, 1e-6);
}

/* Planck's law at 2856 K is the CIE's illuminant A, whose XYZ is (1.09850, 1, 0.35585). */
static void a_black_body_has_the_colour_of_illuminant_a(void **state) {
    (void)state;
    const ag_rgb expected = ag_xyz_to_rgb((ag_vec3){1.09850f, 1.0f, 0.35585f}),
                 color = ag_black_body(2856.0f);
    ASSERT_NEAR(color.g, expected.g / expected.r, 5e-4);
    ASSERT_NEAR(color.b, expected.b / expected.r, 5e-4);
    const ag_rgb white = ag_xyz_to_rgb((ag_vec3){0.95047f, 1.0f, 1.08883f});
    assert_true(fabsf(white.r - 1.0f) + fabsf(white.g - 1.0f) + fabsf(white.b - 1.0f) < 1e-5f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lookups_follow_the_formula_in_every_storage),
        cmocka_unit_test(any_coordinate_is_safe_and_idle_lanes_give_zero),
        cmocka_unit_test(a_stacked_cube_has_its_first_face_at_the_top),
        cmocka_unit_test(texels_are_repaired_to_suit_their_use),
        cmocka_unit_test(the_cache_loads_a_file_once_for_each_encoding),
        cmocka_unit_test(what_threads_decode_keeps_its_notes_and_errors_for_the_load),
        cmocka_unit_test(tone_curves_rise_from_black_to_white),
        cmocka_unit_test(a_black_body_has_the_colour_of_illuminant_a),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
