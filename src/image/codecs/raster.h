/* The samples of an image file as it stores them, on their way to a texture or an ag_image. */
#ifndef AG_IMAGE_CODECS_RASTER_H
#define AG_IMAGE_CODECS_RASTER_H

#include "image/decoder.h"
#include "image/samples.h"

typedef struct ag_raster {
    uint32_t width, height, layers;
    uint32_t channels; /* Grey, grey and alpha, RGB, or RGBA. */
    ag_sample_type type;
    bool states_encoding; /* Otherwise whoever uses the file decides. */
    ag_encoding encoding;
    bool is_corrected; /* As in ag_image. */
    void *samples;     /* Layer by layer, TOP row first, channels interleaved. Release with free(). */
} ag_raster;

static inline size_t ag_raster_row_samples(const ag_raster *raster) {
    return (size_t)raster->width * raster->channels;
}

/* Checks the size against the limits, and allocates zeroed samples. */
bool ag_raster_allocate(ag_raster *raster, const char *file, ag_error *err);

/* The linear value of each integer sample; for RGBE, the factor of each exponent. Release with free(). */
float *ag_decoding_table(ag_sample_type type, ag_encoding encoding);

/* A decoder fills a zeroed *out. The caller frees out->samples, also after a failure. */
typedef bool ag_raster_decoder(ag_reader *in, ag_raster *out, ag_error *err);

ag_raster_decoder ag_decode_with_stb, ag_decode_netpbm, ag_decode_dds, ag_decode_ktx, ag_decode_webp;
ag_image_decoder ag_decode_hdr;

#endif
