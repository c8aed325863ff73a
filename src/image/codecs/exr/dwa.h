/* Chunks with DWAA or DWAB compression, for libraries whose openexr.h cannot decode them. */
#ifndef AG_IMAGE_CODECS_EXR_DWA_H
#define AG_IMAGE_CODECS_EXR_DWA_H

#include "image/codecs/exr/chunk.h"

/* `in` spans the chunk, and `bands` are all its channels, in the file's order. */
bool ag_dwa_decode(ag_reader in, const ag_exr_band *bands, size_t count, ag_error *err);

#endif
