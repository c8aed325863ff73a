/* Telling image formats apart, and reading any of them as an image or as a raster. */
#include "image/codecs/image_file.h"

#include "base/limits.h"
#include "image/codecs/exr/exr.h"
#include "image/codecs/png_file.h"
#include "image/frame.h"

#include <stdlib.h>

typedef struct image_format {
    const char *name;
    const char *signature;
    ag_raster_decoder *to_raster; /* It has one of the two. */
    ag_image_decoder *to_image;
} image_format;

static bool decode_any_png(ag_reader *in, ag_raster *out, ag_error *err) {
    enum { FIRST_CHUNK_NAME_AT = 12 };
    const bool is_apples =
        in->size >= FIRST_CHUNK_NAME_AT + 4 && memcmp(in->data + FIRST_CHUNK_NAME_AT, "CgBI", 4) == 0;
    return is_apples ? ag_decode_cgbi(in, out, err) : ag_decode_png(in, out, err);
}

static const image_format *format_of(const uint8_t *start, size_t size, const char *path) {
    static const image_format FORMATS[] = {
        {"PNG", "\x89PNG", decode_any_png, NULL},   {"JPEG", "\xFF\xD8\xFF", ag_decode_with_stb, NULL},
        {"HDR", "#?RADIANCE", NULL, ag_decode_hdr}, {"HDR", "#?RGBE", NULL, ag_decode_hdr},
        {"BMP", "BM", ag_decode_with_stb, NULL},    {"EXR", "v/1\x01", NULL, ag_decode_exr},
        {"PFM", "PF", ag_decode_netpbm, NULL},      {"PFM", "Pf", ag_decode_netpbm, NULL},
        {"PNM", "P5", ag_decode_netpbm, NULL},      {"PNM", "P6", ag_decode_netpbm, NULL},
        {"DDS", "DDS |", ag_decode_dds, NULL},      {"KTX", "\xABKTX ", ag_decode_ktx, NULL},
    };
    static const image_format TGA = {"TGA", NULL, ag_decode_with_stb, NULL}; /* It has no signature. */
    static const image_format WEBP = {"WebP", NULL, ag_decode_webp, NULL}; /* It has two, around its size. */
    if (size >= 12 && memcmp(start, "RIFF", 4) == 0 && memcmp(start + 8, "WEBP", 4) == 0)
        return &WEBP;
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

/* Fills one of *raster and *image, which are zeroed. */
static bool decode(ag_reader in, ag_decoding how, ag_raster *raster, ag_image *image, ag_error *err) {
    const image_format *format = format_of(in.data, in.size, in.file);
    if (!format)
        return ag_fail(err, in.file, "%s",
                       in.size == 0
                           ? "the file is empty"
                           : "is not a PNG, JPEG, WebP, BMP, TGA, PNM, HDR, PFM, EXR, DDS or KTX image");
    return format->to_raster ? format->to_raster(&in, raster, err) : format->to_image(&in, how, image, err);
}

static bool decode_file(const char *path, ag_decoding how, ag_raster *raster, ag_image *image,
                        ag_error *err) {
    ag_bytes bytes;
    if (!ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &bytes, err))
        return false;
    const bool done = decode(ag_reader_of(bytes.data, bytes.size, path), how, raster, image, err);
    ag_bytes_free(&bytes);
    return done;
}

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
    *out = (ag_image){.width = raster->width,
                      .height = raster->height * raster->layers,
                      .has_integers = raster->type != AG_SAMPLE_FLOAT};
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

bool ag_image_read(const char *path, const ag_notes *notes, ag_image *out, ag_error *err) {
    *out = (ag_image){0};
    ag_raster raster = {0};
    const bool done =
        decode_file(path, (ag_decoding){.notes = notes}, &raster, out, err) &&
        (!raster.samples || image_from_raster(&raster, out) || ag_fail_out_of_memory(err, path));
    free(raster.samples);
    if (!done)
        ag_image_free(out);
    return done;
}

/* NULL if it is all 1. */
static const float *alpha_of(const ag_image *image) {
    const float *alpha = ag_image_channel(image, "A");
    for (size_t i = 0; alpha && i < (size_t)image->width * image->height; i++)
        if (alpha[i] != 1.0f)
            return alpha;
    return NULL;
}

static bool raster_from_image(const ag_image *image, ag_decoding how, const char *file, ag_raster *out,
                              ag_error *err) {
    ag_rgb_planes planes;
    if (!ag_image_picture(image, file, &planes, err))
        return false;
    const ag_rectangle frame = ag_image_frame(image), window = ag_image_window(image);
    const float *alpha = how.keeps_alpha ? alpha_of(image) : NULL;
    const uint32_t channels = planes.r == planes.g ? 1 : alpha ? 4 : 3;
    *out = (ag_raster){.width = frame.width,
                       .height = frame.height,
                       .layers = 1,
                       .channels = channels,
                       .type = AG_SAMPLE_FLOAT,
                       .is_corrected = image->is_corrected};
    if (!ag_raster_allocate(out, file, err))
        return false;
    const float *const sources[] = {planes.r, planes.g, planes.b, alpha};
    for (size_t y = 0; y < window.height; y++) {
        float *sample = (float *)out->samples + ((window.y + y) * frame.width + window.x) * channels;
        for (size_t pixel = y * window.width; pixel < (y + 1) * window.width; pixel++)
            for (size_t channel = 0; channel < channels; channel++)
                *sample++ = sources[channel][pixel];
    }
    return true;
}

bool ag_raster_read(const char *path, ag_decoding how, ag_raster *out, ag_error *err) {
    *out = (ag_raster){0};
    ag_image image = {0};
    const bool done = decode_file(path, how, out, &image, err) &&
                      (out->samples || raster_from_image(&image, how, path, out, err));
    ag_image_free(&image);
    return done;
}

bool ag_raster_decode(const void *bytes, size_t size, const char *name, ag_decoding how, ag_raster *out,
                      ag_error *err) {
    *out = (ag_raster){0};
    ag_image image = {0};
    const bool done = decode(ag_reader_of(bytes, size, name), how, out, &image, err) &&
                      (out->samples || raster_from_image(&image, how, name, out, err));
    ag_image_free(&image);
    return done;
}
