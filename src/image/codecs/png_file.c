/* libpng reports a failure by longjmp, so each function that calls setjmp holds nothing of its own. */
#include "image/codecs/png_file.h"

#include "image/image.h"

#include <png.h>

typedef struct source {
    ag_reader *in;
    ag_error *err;
} source;

static void fail(png_structp png, const char *message) {
    const source *from = png_get_error_ptr(png);
    if (from)
        ag_reader_fail(from->in, from->err, "cannot decode the image: %s", message);
    png_longjmp(png, 1);
}

/* Those concern chunks that we do not use. */
static void ignore_warning(png_structp png, const char *message) {
    (void)png, (void)message;
}

static void read_bytes(png_structp png, uint8_t *to, size_t count) {
    const source *from = png_get_io_ptr(png);
    const uint8_t *bytes;
    if (!ag_read_span(from->in, count, 1, &bytes, "PNG chunk", from->err))
        png_longjmp(png, 1);
    memcpy(to, bytes, count);
}

static bool read_samples(png_structp png, png_infop info, const char *file, ag_raster *out, ag_error *err) {
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* Ours give the better message. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_crc_action(png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE); /* The pixels have zlib's checksum. */
    png_set_benign_errors(png, true);
    png_read_info(png, info);
    out->width = png_get_image_width(png, info);
    out->height = png_get_image_height(png, info);
    if (!ag_image_check_size(out->width, out->height, file, err))
        return false;
    png_set_expand(png); /* A palette to RGB, small samples to bytes, and a transparent colour to alpha. */
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        png_set_swap(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    out->layers = 1;
    out->channels = png_get_channels(png, info);
    out->type = png_get_bit_depth(png, info) == 16 ? AG_SAMPLE_U16 : AG_SAMPLE_U8;
    if (!ag_raster_allocate(out, file, err))
        return false;
    for (int pass = 0; pass < passes; pass++)
        for (size_t y = 0; y < out->height; y++)
            png_read_row(png, (uint8_t *)out->samples + y * png_get_rowbytes(png, info), NULL);
    png_read_end(png, NULL);
    return true;
}

static bool try_reading(png_structp png, png_infop info, source *from, ag_raster *out) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_read_fn(png, from, read_bytes);
    return read_samples(png, info, from->in->file, out, from->err);
}

bool ag_decode_png(ag_reader *in, ag_raster *out, ag_error *err) {
    source from = {in, err};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &from, fail, ignore_warning);
    png_infop info = png_create_info_struct(png);
    const bool done = info ? try_reading(png, info, &from, out) : ag_fail_out_of_memory(err, in->file);
    png_destroy_read_struct(&png, &info, NULL);
    return done;
}

/* Whoever closes the stream notices its failures. */
static void write_bytes(png_structp png, uint8_t *bytes, size_t count) {
    fwrite(bytes, 1, count, png_get_io_ptr(png));
}

static bool try_writing(png_structp png, png_infop info, const ag_raster *raster, FILE *stream) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_write_fn(png, stream, write_bytes, NULL);
    png_set_IHDR(png, info, raster->width, raster->height, 8,
                 raster->channels == 4 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (size_t y = 0; y < raster->height; y++)
        png_write_row(png, (const uint8_t *)raster->samples + y * ag_raster_row_samples(raster));
    png_write_end(png, NULL);
    return true;
}

bool ag_encode_png(const ag_raster *raster, FILE *stream) {
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, fail, ignore_warning);
    png_infop info = png_create_info_struct(png);
    const bool done = info && try_writing(png, info, raster, stream);
    png_destroy_write_struct(&png, &info);
    return done;
}
