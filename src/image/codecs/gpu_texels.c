#include "image/codecs/gpu_texels.h"

#include "image/image.h"

static size_t sample_bytes(ag_gpu_sample sample) {
    static const uint8_t BYTES[] = {[AG_GPU_U8] = 1, [AG_GPU_U16] = 2, [AG_GPU_HALF] = 2, [AG_GPU_FLOAT] = 4};
    return BYTES[sample];
}

size_t ag_gpu_texel_bytes(ag_gpu_format format) {
    return strlen(format.order) * sample_bytes(format.sample);
}

static ag_raster raster_for(const ag_gpu_layout *layout) {
    static const ag_sample_type TYPES[] = {AG_SAMPLE_U8, AG_SAMPLE_U16, AG_SAMPLE_FLOAT, AG_SAMPLE_FLOAT};
    const char *order = layout->format.order;
    return (ag_raster){.width = layout->width,
                       .height = layout->height,
                       .layers = layout->layers,
                       .channels = (strchr(order, 'G') ? 3U : 1U) + (strchr(order, 'A') ? 1U : 0U),
                       .type = TYPES[layout->format.sample],
                       .states_encoding = true,
                       .encoding = layout->format.srgb ? AG_ENCODING_SRGB : AG_ENCODING_LINEAR};
}

static void copy_sample(const uint8_t *from, ag_gpu_sample sample, void *samples, size_t index) {
    if (sample == AG_GPU_U8)
        ((uint8_t *)samples)[index] = *from;
    else if (sample == AG_GPU_U16)
        ((uint16_t *)samples)[index] = ag_load_u16le(from);
    else
        ((float *)samples)[index] =
            sample == AG_GPU_HALF ? ag_half_to_float(ag_load_u16le(from)) : ag_load_f32le(from);
}

static void copy_row(const uint8_t *from, ag_gpu_format format, size_t row, ag_raster *out) {
    const char *wanted = out->channels < 3 ? "RA" : "RGBA";
    const size_t texel_bytes = ag_gpu_texel_bytes(format);
    for (size_t channel = 0; channel < out->channels; channel++) {
        const char *letter = strchr(format.order, wanted[channel]);
        for (size_t x = 0; letter && x < out->width; x++)
            copy_sample(from + x * texel_bytes +
                            (size_t)(letter - format.order) * sample_bytes(format.sample),
                        format.sample, out->samples, (row * out->width + x) * out->channels + channel);
    }
}

bool ag_gpu_read_texels(ag_reader *in, const ag_gpu_layout *layout, ag_raster *out, ag_error *err) {
    *out = raster_for(layout);
    if (!ag_image_check_size(out->width, (uint64_t)out->height * out->layers, in->file, err))
        return false;
    if (out->layers == 6 && out->width != out->height)
        return ag_fail(err, in->file, "the faces of a cube map must be square, not %u x %u", out->width,
                       out->height);
    const size_t alignment = layout->row_alignment;
    const size_t row_bytes =
        (out->width * ag_gpu_texel_bytes(layout->format) + alignment - 1) / alignment * alignment;
    const uint64_t layer_bytes = (uint64_t)row_bytes * out->height + layout->layer_gap;
    const uint8_t *data;
    if (!ag_read_span(in, layer_bytes * out->layers - layout->layer_gap, 1, &data, "texels", err) ||
        !ag_raster_allocate(out, in->file, err))
        return false;
    for (size_t layer = 0; layer < out->layers; layer++)
        for (size_t y = 0; y < out->height; y++)
            copy_row(data + layer * layer_bytes + y * row_bytes, layout->format,
                     layer * out->height + (layout->bottom_row_first ? out->height - 1 - y : y), out);
    return true;
}
