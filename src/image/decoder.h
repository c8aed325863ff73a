/* What reads a file of floats into an image. */
#ifndef AG_IMAGE_DECODER_H
#define AG_IMAGE_DECODER_H

#include "base/io/reader.h"
#include "image/image.h"

typedef struct ag_decoding {
    const ag_notes *notes; /* May be NULL. */
    bool is_data;          /* R, G and B are no colour, so the file's primaries do not apply. */
    bool keeps_alpha; /* A raster of floats gets the channel A of a colour picture, unless that is all 1. */
} ag_decoding;

/* Fills a zeroed *out, which the caller frees, also after a failure. */
typedef bool ag_image_decoder(ag_reader *in, ag_decoding how, ag_image *out, ag_error *err);

#endif
