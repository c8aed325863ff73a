/* Telling image formats apart, and what their decoders share. */
#include "image/codecs/raster.h"

#include "base/color.h"
#include "image/codecs/image_file.h"

#include <stdlib.h>

typedef struct image_format {
    const char *name;
    const char *signature;
    ag_raster_decoder *decode;
} image_format;

static const image_format *format_of(const uint8_t *start, size_t size, const char *path) {
    static const image_format FORMATS[] = {
        {"PNG", "\x89PNG", ag_decode_with_stb},    {"JPEG", "\xFF\xD8\xFF", ag_decode_with_stb},
        {"HDR", "#?RADIANCE", ag_decode_with_stb}, {"HDR", "#?RGBE", ag_decode_with_stb},
        {"BMP", "BM", ag_decode_with_stb},         {"EXR", "v/1\x01", ag_decode_exr_picture},
        {"PFM", "PF", ag_decode_netpbm},           {"PFM", "Pf", ag_decode_netpbm},
        {"PNM", "P5", ag_decode_netpbm},           {"PNM", "P6", ag_decode_netpbm},
        {"DDS", "DDS |", ag_decode_dds},           {"KTX", "\xABKTX ", ag_decode_ktx},
    };
    static const image_format TGA = {"TGA", NULL, ag_decode_with_stb}; /* It has no signature. */
    for (size_t i = 0; i < AG_COUNT_OF(FORMATS); i++) {
        const size_t length = strlen(FORMATS[i].signature);
        if (size >= length && memcmp(start, FORMATS[i].signature, length) == 0)
            return &FORMATS[i];
    }
    return path && ag_path_has_extension(path, ".tga") ? &TGA : NULL;
}

const char *ag_image_format_of(const void *start, size_t size, const char *path) {
    const image_format *format = format_of(start, size, path);
    return format ? format->name : NULL;
}

bool ag_decode_raster(ag_reader *in, ag_raster *out, ag_error *err) {
    const image_format *format = format_of(in->data, in->size, in->file);
    if (format)
        return format->decode(in, out, err);
    ag_fail(err, in->file, "%s",
            in->size == 0 ? "the file is empty"
                          : "is not a PNG, JPEG, BMP, TGA, PNM, HDR, PFM, EXR, DDS or KTX image");
    return false;
}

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
