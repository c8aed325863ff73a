/* Pictures of a few texels, which pass through an image file in memory. */
#ifndef TESTS_UNIT_PICTURES_H
#define TESTS_UNIT_PICTURES_H

#include "image/texture/view.h"

typedef struct gallery { /* Owns pictures and their views. {0} is empty. */
    ag_picture_cache cache;
    ag_arena arena;
} gallery;

/* `bytes` are 1 to 4 channels, TOP row first. */
const ag_picture *gallery_picture(gallery *self, uint32_t width, uint32_t height, uint32_t channels,
                                  const uint8_t *bytes);
const ag_texture *gallery_view(gallery *self, const ag_picture *picture, ag_texture_view view);
void gallery_free(gallery *self);

#endif
