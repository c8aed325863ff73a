/* PNG files, through libpng. */
#ifndef AG_IMAGE_CODECS_PNG_FILE_H
#define AG_IMAGE_CODECS_PNG_FILE_H

#include "image/codecs/raster.h"

#include <stdio.h>

ag_raster_decoder ag_decode_png, ag_decode_cgbi;

/* Takes 8-bit RGB or RGBA. Fails only when memory runs out. */
bool ag_encode_png(const ag_raster *raster, FILE *stream);

#endif
