/* OpenEXR files, through tinyexr. */
#ifndef AG_IMAGE_EXR_H
#define AG_IMAGE_EXR_H

#include "base/reader.h"
#include "image/image.h"

#include <stdio.h>
#include <stdlib.h>

/* Fills a zeroed *out, which the caller frees, also after a failure. */
bool ag_exr_decode(const ag_reader *in, ag_image *out, ag_error *err);
bool ag_exr_encode(const ag_image *image, FILE *stream, const char *path, ag_error *err);

/* tinyexr ends the process when an allocation fails, so we first see whether `copies` of the pixels fit. */
static inline bool ag_exr_has_room(const ag_image *image, size_t copies) {
    void *volatile trial =
        malloc(ag_image_pixel_count(image) * image->channel_count * sizeof(float) * copies);
    const bool has_room = trial != NULL;
    free(trial);
    return has_room;
}

#endif
