/* OpenEXR files, through OpenEXR's C interfaces. */
#ifndef AG_IMAGE_CODECS_EXR_EXR_H
#define AG_IMAGE_CODECS_EXR_EXR_H

#include "image/decoder.h"

#include <stdio.h>

/* Gives the channels of all parts, as far as they lie in the display window. A part that repeats the name of
 * an earlier part's channel becomes a layer. */
ag_image_decoder ag_decode_exr;

bool ag_exr_encode(const ag_image *image, FILE *stream, const char *path, ag_error *err);

#endif
