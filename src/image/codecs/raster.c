#include "image/codecs/raster.h"

#include "base/color.h"

#include <stdlib.h>

bool ag_raster_allocate(ag_raster *raster, const char *file, ag_error *err) {
    const uint64_t rows = (uint64_t)raster->height * raster->layers;
    if (!ag_image_check_size(raster->width, rows, file, err))
        return false;
    raster->samples = calloc(ag_raster_row_samples(raster) * rows, ag_sample_bytes(raster->type));
    return raster->samples || ag_fail_out_of_memory(err, file);
}

float *ag_decoding_table(ag_sample_type type, ag_encoding encoding) {
    const int largest = type == AG_SAMPLE_U16 ? UINT16_MAX : UINT8_MAX;
    float *table = calloc((size_t)largest + 1, sizeof *table);
    for (int sample = 1; table && sample <= largest; sample++) { /* 0 is black, as an exponent too. */
        const float fraction = (float)sample / (float)largest;
        if (encoding == AG_ENCODING_RGBE)
            table[sample] = ldexpf(1.0f, sample - 128 - 8);
        else
            table[sample] = encoding == AG_ENCODING_SRGB ? ag_srgb_to_linear(fraction) : fraction;
    }
    return table;
}
