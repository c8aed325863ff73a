/* The settings of a program's own stb and Argali's images leave each other alone. */
#include "image/codecs/image_file.h"
#include "scratch.h"

#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#include <stdlib.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { SIDE = 16, PIXELS = SIDE * SIDE };

static void change_every_setting(void) {
    stbi_set_flip_vertically_on_load(1);
    stbi_set_flip_vertically_on_load_thread(1);
    stbi_set_unpremultiply_on_load(1);
    stbi_convert_iphone_png_to_rgb(1);
    stbi_convert_iphone_png_to_rgb_thread(1);
    stbi_ldr_to_hdr_gamma(3.0f);
    stbi_ldr_to_hdr_scale(5.0f);
    stbi_hdr_to_ldr_gamma(3.0f);
    stbi_hdr_to_ldr_scale(5.0f);
    stbi_flip_vertically_on_write(1);
    stbi_write_png_compression_level = 0;
    stbi_write_force_png_filter = 3;
}

/* Red above and black below. */
static ag_image flag(void) {
    ag_image image = {.width = SIDE, .height = SIDE};
    ag_rgb_planes planes;
    assert_true(ag_image_add_rgb(&image, NULL, &planes));
    for (size_t i = 0; i < PIXELS / 2; i++)
        planes.r[i] = 1.0f;
    return image;
}

static void assert_is_flag(const char *path) {
    ag_image image;
    assert_true(ag_image_read(path, NULL, &image, NULL));
    const float *red = ag_image_channel(&image, "R");
    assert_true(fabsf(red[0] - 1.0f) < 0.02f && red[ag_image_pixel_count(&image) - 1] < 0.02f);
    ag_image_free(&image);
}

static void files_are_written_and_read_as_without_the_settings(void **state) {
    (void)state;
    static const char *const PATHS[] = {"a.png", "a.jpg", "a.hdr"};
    ag_image image = flag();
    ag_bytes before[AG_COUNT_OF(PATHS)], after;
    for (size_t i = 0; i < AG_COUNT_OF(PATHS); i++)
        assert_true(ag_image_encode(PATHS[i], &image, (ag_tonemap){0}, &before[i], NULL));
    change_every_setting();
    for (size_t i = 0; i < AG_COUNT_OF(PATHS); i++) {
        assert_true(ag_image_encode(PATHS[i], &image, (ag_tonemap){0}, &after, NULL));
        assert_int_equal(after.size, before[i].size);
        assert_memory_equal(after.data, before[i].data, after.size);
        assert_is_flag(scratch_write(PATHS[i], after.data, after.size));
        ag_bytes_free(&before[i]);
        ag_bytes_free(&after);
    }
    ag_image_free(&image);
    assert_is_flag(SCRATCH_LITERAL("a.tga", "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\2\0\x18\0"
                                            "\0\0\0\0\0\xff"));
    /* Its one block of data is stored, not deflated. */
    assert_is_flag(SCRATCH_LITERAL("apple.png", "\x89PNG\r\n\x1a\n\0\0\0\4CgBIP\0 \6...."
                                                "\0\0\0\15IHDR\0\0\0\1\0\0\0\2\10\6\0\0\0...."
                                                "\0\0\0\17IDAT\1\12\0\xf5\xff\0\0\0\xff\xff\0\0\0\0\xff...."
                                                "\0\0\0\0IEND...."));
}

static void the_settings_still_hold_afterwards(void **state) {
    (void)state;
    change_every_setting();
    ag_image image = flag();
    assert_true(ag_image_write("b.jpg", &image, (ag_tonemap){0}, NULL));
    ag_image_free(&image);
    assert_is_flag("b.jpg");
    int width, height, channels;
    uint8_t *flipped = stbi_load("b.jpg", &width, &height, &channels, 3);
    assert_in_range(flipped[0], 0, 5);
    assert_true(stbi_write_bmp("b.bmp", width, height, 3, flipped));
    free(flipped);
    assert_is_flag("b.bmp");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_are_written_and_read_as_without_the_settings),
        cmocka_unit_test(the_settings_still_hold_afterwards),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
