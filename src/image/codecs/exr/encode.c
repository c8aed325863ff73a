/* Writing one part of scan lines, in 32-bit floats with ZIP. */
#include "image/codecs/exr/exr.h"

#include "image/codecs/exr/context.h"
#include "image/frame.h"

#include <stdlib.h>

enum { LONGEST_SHORT_NAME = 31, ZIP_LEVEL = 4 };

/* Old readers refuse a file that allows long names, so only one that has them does. */
static bool allow_name(ag_exr_output *output, const char *name) {
    return strlen(name) <= LONGEST_SHORT_NAME ||
           ag_exr_succeeds(output, exr_set_longname_support(output->context, 1));
}

static bool write_header(const ag_image *image, ag_exr_output *output) {
    const ag_rectangle frame = ag_image_frame(image), window = ag_image_window(image);
    bool done = ag_exr_create(output, EXR_STORAGE_SCANLINE, EXR_COMPRESSION_ZIP,
                              ag_exr_box(0, 0, frame.width, frame.height),
                              ag_exr_box(window.x, window.y, window.width, window.height)) &&
                ag_exr_succeeds(output, exr_set_zip_compression_level(output->context, 0, ZIP_LEVEL));
    for (size_t i = 0; done && i < image->channel_count; i++) {
        const char *name = image->channels[i].name;
        done = allow_name(output, name) &&
               ag_exr_succeeds(output, exr_add_channel(output->context, 0, name, EXR_PIXEL_FLOAT,
                                                       EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1));
    }
    for (size_t i = 0; done && i < image->attribute_count; i++) {
        const ag_attribute text = image->attributes[i];
        done = allow_name(output, text.name) &&
               ag_exr_succeeds(output, exr_attr_set_string(output->context, 0, text.name, text.value));
    }
    return done && ag_exr_succeeds(output, exr_write_header(output->context));
}

/* A chunk that is as long as its pixels is read as uncompressed. OpenEXR 3.1 would write deflated bytes of
 * just that length. */
static exr_result_t write_shorter_form(exr_encode_pipeline_t *pipeline) {
    const ag_exr_output *output = pipeline->encoding_user_data;
    const bool shrank = pipeline->compressed_bytes < pipeline->packed_bytes;
    return exr_write_scanline_chunk(output->context, 0, pipeline->chunk.start_y,
                                    shrank ? pipeline->compressed_buffer : pipeline->packed_buffer,
                                    shrank ? pipeline->compressed_bytes : pipeline->packed_bytes);
}

static bool write_chunk(const ag_image *image, uint32_t row, ag_exr_output *output,
                        exr_encode_pipeline_t *pipeline) {
    exr_context_t context = output->context;
    exr_chunk_info_t chunk;
    if (!ag_exr_succeeds(output,
                         exr_write_scanline_chunk_info(context, 0, (int)(image->place.y + row), &chunk)) ||
        !ag_exr_succeeds(output, row == 0 ? exr_encoding_initialize(context, 0, &chunk, pipeline)
                                          : exr_encoding_update(context, 0, &chunk, pipeline)))
        return false;
    for (int i = 0; i < pipeline->channel_count; i++) {
        exr_coding_channel_info_t *channel = &pipeline->channels[i];
        channel->encode_from_ptr =
            (const uint8_t *)(ag_image_channel(image, channel->channel_name) + (size_t)row * image->width);
        channel->user_pixel_stride = sizeof(float);
        channel->user_line_stride = (int32_t)(image->width * sizeof(float));
    }
    if (!ag_exr_succeeds(output, exr_encoding_choose_default_routines(context, 0, pipeline)))
        return false;
    pipeline->encoding_user_data = output;
    pipeline->write_fn = write_shorter_form;
    return ag_exr_succeeds(output, exr_encoding_run(context, 0, pipeline));
}

static void write_pixels(const ag_image *image, ag_exr_output *output) {
    exr_encode_pipeline_t pipeline = {0};
    uint32_t row = 0;
    while (row < image->height && write_chunk(image, row, output, &pipeline))
        row += (uint32_t)pipeline.chunk.height;
    exr_encoding_destroy(output->context, &pipeline);
}

/* The file is made in memory, since the library seeks and the stream may be a pipe. */
bool ag_exr_encode(const ag_image *image, FILE *stream, const char *path, ag_error *err) {
    ag_exr_output output = {0};
    if (write_header(image, &output))
        write_pixels(image, &output);
    const bool done = ag_exr_succeeds(&output, exr_finish(&output.context));
    if (done)
        fwrite(output.bytes, 1, output.size, stream);
    else if (output.result == EXR_ERR_OUT_OF_MEMORY)
        ag_fail_out_of_memory(err, path);
    else
        ag_fail(err, path, "cannot encode the EXR image: %s", exr_get_default_error_message(output.result));
    free(output.bytes);
    return done;
}
