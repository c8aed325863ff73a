/* Still WebP pictures, lossy or lossless, through libwebp. */
#include "image/codecs/raster.h"

#include <webp/decode.h>

static bool fail(const ag_reader *in, VP8StatusCode status, ag_error *err) {
    if (status == VP8_STATUS_OUT_OF_MEMORY)
        return ag_fail_out_of_memory(err, in->file);
    return ag_fail(err, in->file, "%s",
                   status == VP8_STATUS_NOT_ENOUGH_DATA ? "the file ends before the image does"
                                                        : "the WebP image is damaged");
}

bool ag_decode_webp(ag_reader *in, ag_raster *out, ag_error *err) {
    WebPDecoderConfig config;
    if (!WebPInitDecoderConfig(&config))
        return ag_fail(err, in->file, "the installed libwebp is not the one that Argali was built for");
    VP8StatusCode status = WebPGetFeatures(in->data, in->size, &config.input);
    if (status != VP8_STATUS_OK)
        return fail(in, status, err);
    if (config.input.has_animation)
        return ag_fail(err, in->file, "is an animated WebP image; only still ones are read");
    *out = (ag_raster){.width = (uint32_t)config.input.width,
                       .height = (uint32_t)config.input.height,
                       .layers = 1,
                       .channels = config.input.has_alpha ? 4 : 3,
                       .type = AG_SAMPLE_U8};
    if (!ag_raster_allocate(out, in->file, err))
        return false;
    const size_t row_bytes = ag_raster_row_samples(out);
    config.output.colorspace = config.input.has_alpha ? MODE_RGBA : MODE_RGB;
    config.output.is_external_memory = 1;
    config.output.u.RGBA = (WebPRGBABuffer){out->samples, (int)row_bytes, row_bytes * out->height};
    status = WebPDecode(in->data, in->size, &config);
    WebPFreeDecBuffer(&config.output);
    return status == VP8_STATUS_OK || fail(in, status, err);
}
