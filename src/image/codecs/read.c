/* An image file as linear floats. */
#include "image/codecs/image_file.h"

#include "base/limits.h"
#include "image/codecs/exr.h"
#include "image/codecs/raster.h"

#include <stdlib.h>

static float sample_at(const ag_raster *raster, const float *decoded, size_t index) {
    if (raster->type == AG_SAMPLE_FLOAT)
        return ((const float *)raster->samples)[index];
    return decoded[raster->type == AG_SAMPLE_U8 ? ((const uint8_t *)raster->samples)[index]
                                                : ((const uint16_t *)raster->samples)[index]];
}

static bool fill_channel(const ag_raster *raster, size_t channel, ag_encoding encoding, const char *name,
                         ag_image *out) {
    float *values = ag_image_add_channel(out, name);
    float *decoded = ag_decoding_table(raster->type, encoding);
    const bool has_memory = values && decoded;
    for (size_t pixel = 0; has_memory && pixel < ag_image_pixel_count(out); pixel++)
        values[pixel] = sample_at(raster, decoded, pixel * raster->channels + channel);
    free(decoded);
    return has_memory;
}

static bool image_from_raster(const ag_raster *raster, ag_image *out) {
    static const char *const NAMES[] = {"R", "G", "B"};
    const ag_encoding encoding = raster->states_encoding ? raster->encoding : AG_ENCODING_SRGB;
    *out = (ag_image){.width = raster->width, .height = raster->height * raster->layers};
    for (size_t i = 0; i < AG_COUNT_OF(NAMES); i++)
        if (!fill_channel(raster, raster->channels < 3 ? 0 : i, encoding, NAMES[i], out))
            return false;
    if (raster->channels % 2 != 0)
        return true;
    if (!fill_channel(raster, raster->channels - 1, AG_ENCODING_LINEAR, "A", out))
        return false;
    const float *alpha = ag_image_channel(out, "A");
    for (size_t i = 0; i < AG_COUNT_OF(NAMES); i++)
        for (size_t pixel = 0; pixel < ag_image_pixel_count(out); pixel++)
            out->channels[i].values[pixel] *= alpha[pixel];
    return true;
}

static bool decode(const void *bytes, size_t size, const char *path, ag_image *out, ag_error *err) {
    ag_reader in = ag_reader_of(bytes, size, path);
    const char *format = ag_image_format_of(bytes, size, path);
    ag_raster raster = {0};
    const bool done = format && strcmp(format, "EXR") == 0
                          ? ag_exr_decode(&in, out, err)
                          : ag_decode_raster(&in, &raster, err) &&
                                (image_from_raster(&raster, out) || ag_fail_out_of_memory(err, path));
    free(raster.samples);
    if (!done)
        ag_image_free(out);
    return done;
}

bool ag_image_read(const char *path, ag_image *out, ag_error *err) {
    *out = (ag_image){0};
    ag_bytes bytes;
    const bool done = ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &bytes, err) &&
                      decode(bytes.data, bytes.size, path, out, err);
    ag_bytes_free(&bytes);
    return done;
}
