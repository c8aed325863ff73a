/* Writing image files. */
#include "image/codecs/image_file.h"

#include "image/codecs/exr/exr.h"
#include "image/codecs/png_file.h"
#include "image/codecs/private_stb.h"

#include <stdlib.h>

AG_BEGIN_STB
#include <stb/stb_image_write.h>
AG_END_STB

enum { JPEG_QUALITY = 92, JPEG_MAX_SIDE = 65535 };

typedef struct job {
    const ag_image *image;
    ag_rgb_planes color;
    ag_tonemap tonemap;
    FILE *stream;
    const char *path;
} job;

typedef bool encoder(const job *work, ag_error *err);

static void append(void *stream, void *data, int size) {
    fwrite(data, 1, (size_t)size, stream);
}

static uint8_t to_byte(float value) {
    return (uint8_t)lrintf(ag_clamp(value, 0.0f, 1.0f) * UINT8_MAX);
}

/* With `alpha`, gives RGBA that is not premultiplied. NULL when memory runs out. */
static uint8_t *display_bytes(const job *work, const float *alpha) {
    const size_t pixels = ag_image_pixel_count(work->image);
    uint8_t *bytes = calloc(pixels, alpha ? 4 : 3), *out = bytes;
    for (size_t pixel = 0; bytes && pixel < pixels; pixel++) {
        const float coverage = alpha && alpha[pixel] > 0.0f ? alpha[pixel] : 1.0f;
        const ag_rgb shown =
            ag_tonemap_apply(work->tonemap, ag_rgb_scale(ag_planes_get(work->color, pixel), 1.0f / coverage));
        *out++ = to_byte(shown.r);
        *out++ = to_byte(shown.g);
        *out++ = to_byte(shown.b);
        if (alpha)
            *out++ = to_byte(alpha[pixel]);
    }
    return bytes;
}

static bool encode_png(const job *work, ag_error *err) {
    const float *alpha = ag_image_channel(work->image, "A");
    uint8_t *bytes = display_bytes(work, alpha);
    const ag_raster raster = {.width = work->image->width,
                              .height = work->image->height,
                              .layers = 1,
                              .channels = alpha ? 4 : 3,
                              .samples = bytes};
    const bool done = bytes && ag_encode_png(&raster, work->stream);
    free(bytes);
    return done || ag_fail_out_of_memory(err, work->path);
}

static bool encode_jpeg(const job *work, ag_error *err) {
    if (work->image->width > JPEG_MAX_SIDE || work->image->height > JPEG_MAX_SIDE)
        return ag_fail(err, work->path, "the limit of JPEG is %d pixels a side", JPEG_MAX_SIDE);
    uint8_t *bytes = display_bytes(work, NULL);
    const bool done = bytes && stbi_write_jpg_to_func(append, work->stream, (int)work->image->width,
                                                      (int)work->image->height, 3, bytes, JPEG_QUALITY);
    free(bytes);
    return done || ag_fail_out_of_memory(err, work->path);
}

/* stb_image_write truncates to RGBE's 8 bits, which would darken the picture. Half a step more rounds. */
static ag_rgb rounded_for_rgbe(ag_rgb color) {
    const float largest = 0x1.fep126f;
    const ag_rgb bounded = {ag_clamp(color.r, 0.0f, largest), ag_clamp(color.g, 0.0f, largest),
                            ag_clamp(color.b, 0.0f, largest)};
    const float brightest = ag_rgb_max(bounded);
    if (brightest == 0.0f)
        return bounded;
    const int exponent = ilogbf(brightest + ldexpf(1.0f, ilogbf(brightest) - 8)); /* Rounding may carry. */
    return ag_rgb_add(bounded, ag_grey(ldexpf(1.0f, exponent - 8)));
}

static bool encode_hdr(const job *work, ag_error *err) {
    const size_t count = ag_image_pixel_count(work->image);
    ag_rgb *pixels = calloc(count, sizeof *pixels);
    for (size_t i = 0; pixels && i < count; i++)
        pixels[i] = rounded_for_rgbe(ag_planes_get(work->color, i));
    const bool done = pixels && stbi_write_hdr_to_func(append, work->stream, (int)work->image->width,
                                                       (int)work->image->height, 3, (const float *)pixels);
    free(pixels);
    return done || ag_fail_out_of_memory(err, work->path);
}

static bool encode_pfm(const job *work, ag_error *err) {
    (void)err;
    const size_t width = work->image->width, height = work->image->height;
    fprintf(work->stream, "PF\n%zu %zu\n%s\n", width, height,
            __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "-1.0" : "1.0");
    for (size_t y = height; y-- > 0;) {
        for (size_t x = 0; x < width; x++) {
            const ag_rgb color = ag_planes_get(work->color, y * width + x);
            fwrite_unlocked(&color, sizeof color, 1, work->stream);
        }
    }
    return true;
}

static bool encode_exr(const job *work, ag_error *err) {
    return ag_exr_encode(work->image, work->stream, work->path, err);
}

static encoder *encoder_for(const char *path, ag_error *err) {
    static const struct {
        const char *extension;
        encoder *encode;
    } ENCODERS[] = {{".png", encode_png}, {".jpg", encode_jpeg}, {".jpeg", encode_jpeg},
                    {".exr", encode_exr}, {".pfm", encode_pfm},  {".hdr", encode_hdr}};
    for (size_t i = 0; i < AG_COUNT_OF(ENCODERS); i++)
        if (ag_path_has_extension(path, ENCODERS[i].extension))
            return ENCODERS[i].encode;
    ag_fail(err, path, "unknown image format; the name must end in .png, .jpg, .exr, .pfm or .hdr");
    return NULL;
}

static bool encode(job *work, ag_error *err) {
    encoder *chosen = encoder_for(work->path, err);
    return chosen && (chosen == encode_exr || ag_image_picture(work->image, work->path, &work->color, err)) &&
           chosen(work, err);
}

bool ag_image_check_writable(const char *path, ag_error *err) {
    return encoder_for(path, err) && ag_file_check_writable(path, err);
}

bool ag_image_is_for_display(const char *path) {
    encoder *chosen = encoder_for(path, NULL);
    return chosen == encode_png || chosen == encode_jpeg;
}

bool ag_image_write(const char *path, const ag_image *image, ag_tonemap tonemap, ag_error *err) {
    ag_output output;
    if (!ag_output_open(&output, path, err))
        return false;
    if (encode(&(job){.image = image, .tonemap = tonemap, .stream = output.stream, .path = path}, err))
        return ag_output_commit(&output, err);
    ag_output_abandon(&output);
    return false;
}

bool ag_image_encode(const char *path, const ag_image *image, ag_tonemap tonemap, ag_bytes *out,
                     ag_error *err) {
    char *data = NULL;
    size_t size = 0;
    *out = (ag_bytes){0};
    FILE *stream = open_memstream(&data, &size);
    if (!stream)
        return ag_fail_out_of_memory(err, path);
    bool done = encode(&(job){.image = image, .tonemap = tonemap, .stream = stream, .path = path}, err);
    const bool lost_bytes = ferror(stream) != 0;
    if (fclose(stream) != 0 || lost_bytes)
        done = ag_fail_out_of_memory(err, path);
    *out = (ag_bytes){(uint8_t *)data, size};
    if (!done)
        ag_bytes_free(out);
    return done;
}
