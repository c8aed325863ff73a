/* OpenEXR files, through tinyexr. */
#ifndef AG_IMAGE_CODECS_EXR_H
#define AG_IMAGE_CODECS_EXR_H

#include "base/io/reader.h"
#include "image/image.h"

#include <stdio.h>

/* Fills a zeroed *out, which the caller frees, also after a failure. */
bool ag_exr_decode(const ag_reader *in, ag_image *out, ag_error *err);
bool ag_exr_encode(const ag_image *image, FILE *stream, const char *path, ag_error *err);

#endif
