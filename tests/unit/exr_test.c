/* Writing EXR files. */
#include "image/codecs/image_file.h"
#include "scratch.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static void assert_survives(uint32_t width, uint32_t noisy_pixels) {
    static const char NAME[] = "a layer with a name of more than 31 letters.Z";
    ag_image image = {.width = width, .height = 1}, read;
    float *values = ag_image_add_channel(&image, NAME);
    for (uint32_t i = 0; i < noisy_pixels; i++)
        values[i] = sinf((float)(i + width));
    ag_bytes bytes;
    assert_true(ag_image_encode("a.exr", &image, (ag_tonemap){0}, &bytes, NULL));
    assert_true(ag_image_read(scratch_write("a.exr", bytes.data, bytes.size), NULL, &read, NULL));
    assert_memory_equal(ag_image_channel(&read, NAME), values, width * sizeof *values);
    ag_bytes_free(&bytes);
    ag_image_free(&image);
    ag_image_free(&read);
}

/* Some of these deflate to just their own size, which a reader takes to mean that they are not deflated. */
static void rows_keep_their_bits_however_well_they_compress(void **state) {
    (void)state;
    for (uint32_t width = 1; width <= 20; width++)
        for (uint32_t noisy_pixels = 0; noisy_pixels <= width; noisy_pixels++)
            assert_survives(width, noisy_pixels);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rows_keep_their_bits_however_well_they_compress)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
