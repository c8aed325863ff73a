/* PFM, and binary PGM and PPM, which share its header. */
#include "base/io/scan.h"
#include "image/codecs/raster.h"
#include "image/image.h"

/* `scale` is the largest integer sample; in a PFM only its sign counts, which gives the byte order. */
static bool read_header(ag_reader *in, ag_raster *out, float *scale, ag_error *err) {
    ag_scanner header = ag_scanner_of((const char *)in->data, in->size, in->file, '#');
    ag_token signature;
    ag_scan_word(&header, &signature);
    if (!ag_scan_uint(&header, "width", &out->width, err) ||
        !ag_scan_uint(&header, "height", &out->height, err) || !ag_scan_float(&header, "scale", scale, err) ||
        !ag_image_check_size(out->width, out->height, in->file, err))
        return false;
    const char kind = signature.text[1];
    out->layers = 1;
    out->channels = kind == 'F' || kind == '6' ? 3 : 1;
    out->type = kind == 'F' || kind == 'f' ? AG_SAMPLE_FLOAT : AG_SAMPLE_U16;
    if (out->type == AG_SAMPLE_FLOAT ? *scale == 0.0f : *scale < 1.0f || *scale > UINT16_MAX)
        return ag_scan_fail(&header, err, "the scale %g is out of range", *scale);
    in->offset = (size_t)(header.at - (const char *)in->data);
    return true;
}

/* One blank ends the header. Some programs write CRLF there, which the size of the data gives away. */
static bool read_data(ag_reader *in, size_t count, size_t size, const uint8_t **data, ag_error *err) {
    const bool has_crlf =
        ag_reader_left(in) == count * size + 2 && memcmp(in->data + in->offset, "\r\n", 2) == 0;
    return ag_read_span(in, has_crlf ? 2 : 1, 1, NULL, "header", err) &&
           ag_read_span(in, count, size, data, "pixels", err);
}

static void copy_floats(const uint8_t *data, bool big_endian, ag_raster *out) {
    const size_t row_samples = ag_raster_row_samples(out);
    for (size_t y = out->height; y-- > 0;) {
        for (size_t i = 0; i < row_samples; i++, data += sizeof(float)) {
            const uint32_t bits = big_endian ? __builtin_bswap32(ag_load_u32le(data)) : ag_load_u32le(data);
            memcpy((float *)out->samples + y * row_samples + i, &bits, sizeof bits);
        }
    }
}

static void copy_integers(const uint8_t *data, uint32_t largest, ag_raster *out) {
    uint16_t *samples = out->samples;
    for (size_t i = 0; i < ag_raster_row_samples(out) * out->height; i++) {
        const uint32_t value = largest > UINT8_MAX ? (uint32_t)data[2 * i] << 8 | data[2 * i + 1] : data[i];
        samples[i] = value < largest ? (uint16_t)((value * UINT16_MAX + largest / 2) / largest) : UINT16_MAX;
    }
}

bool ag_decode_netpbm(ag_reader *in, ag_raster *out, ag_error *err) {
    float scale = 0.0f;
    if (!read_header(in, out, &scale, err))
        return false;
    const size_t size = out->type == AG_SAMPLE_FLOAT || scale >= 256.0f ? ag_sample_bytes(out->type) : 1;
    const uint8_t *data;
    if (!read_data(in, ag_raster_row_samples(out) * out->height, size, &data, err) ||
        !ag_raster_allocate(out, in->file, err))
        return false;
    if (out->type == AG_SAMPLE_FLOAT)
        copy_floats(data, scale > 0.0f, out);
    else
        copy_integers(data, (uint32_t)scale, out);
    return true;
}
