/* Apple's variant of PNG, as Xcode writes it. A chunk CgBI comes first, the deflated data lacks zlib's header
 * and checksum, and pixels are blue, green and red times alpha. */
#include "image/codecs/png_file.h"

#include <stdlib.h>

enum { SIGNATURE_BYTES = 8, CHUNK_HEAD_BYTES = 8, CRC_BYTES = 4 };

/* No checksum needs to be right: libpng is told to ignore the chunks', and meets zlib's after the last row.
 */
static const char ZLIB_HEADER[] = "\0\0\0\2IDAT\x78\x9c....", ZLIB_CHECKSUM[] = "\0\0\0\4IDAT........";

typedef struct copy {
    uint8_t *bytes;
    size_t size;
} copy;

static void append(copy *to, const void *bytes, size_t size) {
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
}

static bool copy_as_png(ag_reader *in, copy *to, ag_error *err) {
    const uint8_t *head;
    if (!ag_read_span(in, SIGNATURE_BYTES, 1, &head, "signature", err))
        return false;
    append(to, head, SIGNATURE_BYTES);
    bool began = false, ended = false;
    do {
        if (!ag_read_span(in, CHUNK_HEAD_BYTES, 1, &head, "PNG chunk", err))
            return false;
        const uint64_t rest = (uint64_t)__builtin_bswap32(ag_load_u32le(head)) + CRC_BYTES;
        if (!ag_read_span(in, rest, 1, NULL, "PNG chunk", err))
            return false;
        const bool is_data = memcmp(head + 4, "IDAT", 4) == 0;
        if (is_data && !began)
            append(to, ZLIB_HEADER, sizeof ZLIB_HEADER - 1);
        if (!is_data && began && !ended)
            append(to, ZLIB_CHECKSUM, sizeof ZLIB_CHECKSUM - 1);
        ended |= began && !is_data;
        began |= is_data;
        if (memcmp(head + 4, "CgBI", 4) != 0)
            append(to, head, CHUNK_HEAD_BYTES + rest);
    } while (memcmp(head + 4, "IEND", 4) != 0);
    return true;
}

static void restore_colors(ag_raster *raster) {
    raster->is_corrected = true;
    uint8_t *pixel = raster->samples;
    for (size_t i = 0; i < (size_t)raster->width * raster->height; i++, pixel += raster->channels) {
        const uint32_t alpha = raster->channels == 4 && pixel[3] > 0 ? pixel[3] : UINT8_MAX;
        const uint32_t stored[] = {pixel[2], pixel[1], pixel[0]};
        for (size_t c = 0; c < AG_COUNT_OF(stored); c++)
            pixel[c] = (uint8_t)ag_min_u32((stored[c] * UINT8_MAX + alpha / 2) / alpha, UINT8_MAX);
    }
}

/* Apple leaves other kinds of pixel as they are. */
static bool holds_8_bit_rgb(const copy *png) {
    enum { DEPTH_AT = 24, COLOR_TYPE_AT = 25, RGB = 2, RGBA = 6 };
    return png->bytes[DEPTH_AT] == 8 &&
           (png->bytes[COLOR_TYPE_AT] == RGB || png->bytes[COLOR_TYPE_AT] == RGBA);
}

bool ag_decode_cgbi(ag_reader *in, ag_raster *out, ag_error *err) {
    copy png = {malloc(in->size + sizeof ZLIB_HEADER + sizeof ZLIB_CHECKSUM), 0};
    if (!png.bytes)
        return ag_fail_out_of_memory(err, in->file);
    const bool done =
        copy_as_png(in, &png, err) &&
        ag_decode_png(&(ag_reader){.data = png.bytes, .size = png.size, .file = in->file}, out, err);
    if (done && holds_8_bit_rgb(&png))
        restore_colors(out);
    free(png.bytes);
    return done;
}
