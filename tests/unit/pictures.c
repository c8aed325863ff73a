#include "pictures.h"

#include <png.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

const ag_picture *gallery_picture(gallery *self, uint32_t width, uint32_t height, uint32_t channels,
                                  const uint8_t *bytes) {
    static const uint32_t FORMATS[] = {PNG_FORMAT_GRAY, PNG_FORMAT_GA, PNG_FORMAT_RGB, PNG_FORMAT_RGBA};
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = FORMATS[channels - 1]};
    uint8_t file[1024];
    png_alloc_size_t size = sizeof file;
    assert_true(png_image_write_to_memory(&image, file, &size, 0, bytes, 0, NULL));
    char name[32];
    (void)snprintf(name, sizeof name, "picture %zu", self->cache.index.count);
    ag_picture_request request = {.name = name, .bytes = file, .size = size};
    assert_true(ag_picture_cache_load(&self->cache, &request, 1, 1, NULL));
    assert_non_null(request.picture);
    return request.picture;
}

const ag_texture *gallery_view(gallery *self, const ag_picture *picture, ag_texture_view view) {
    const ag_texture *texture = ag_view_picture(picture, &view, &self->arena);
    assert_non_null(texture);
    return texture;
}

void gallery_free(gallery *self) {
    ag_picture_cache_free(&self->cache);
    ag_arena_free(&self->arena);
}
