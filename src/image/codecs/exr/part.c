/* The library finds and decompresses the chunks. Their samples are placed here, since it cannot clip to a
 * window, and several of its versions misplace subsampled ones. */
#include "image/codecs/exr/part.h"

#include "image/codecs/exr/dwa.h"
#include "image/codecs/exr/layers.h"

#include <sys/param.h>

typedef struct reading {
    const ag_exr_input *input;
    const ag_exr_part *part;
    ag_exr_band *bands;
    size_t band_count;
    exr_decode_pipeline_t pipeline;
} reading;

static int64_t divided_upwards(int64_t number, int32_t divisor) {
    return number / divisor + (number % divisor > 0);
}

/* A channel has a sample at each pixel whose coordinates are multiples of its sampling. */
static ag_exr_window samples_in(ag_exr_window pixels, const exr_attr_chlist_entry_t *channel) {
    const int64_t x = divided_upwards(pixels.x, channel->x_sampling);
    const int64_t y = divided_upwards(pixels.y, channel->y_sampling);
    return (ag_exr_window){
        x, y, (size_t)(divided_upwards(pixels.x + (int64_t)pixels.width, channel->x_sampling) - x),
        (size_t)(divided_upwards(pixels.y + (int64_t)pixels.height, channel->y_sampling) - y)};
}

static bool is_subsampled(const exr_attr_chlist_entry_t *channel) {
    return channel->x_sampling > 1 || channel->y_sampling > 1;
}

/* Uncompressed, a chunk is line after line, each with the channels that have samples in it. */
static void store_lines(const reading *self, ag_exr_window pixels, const uint8_t *bytes) {
    for (int64_t y = pixels.y; y < pixels.y + (int64_t)pixels.height; y++)
        for (const ag_exr_band *band = self->bands; band < self->bands + self->band_count; band++)
            if (y % band->channel->y_sampling == 0)
                bytes =
                    ag_exr_store_row(band, (size_t)(y / band->channel->y_sampling - band->window.y), bytes);
}

static exr_result_t decompress(reading *self, const exr_chunk_info_t *chunk) {
    exr_const_context_t context = self->input->context;
    exr_decode_pipeline_t *pipeline = &self->pipeline;
    const int part = self->part->index;
    exr_result_t result = pipeline->channels ? exr_decoding_update(context, part, chunk, pipeline)
                                             : exr_decoding_initialize(context, part, chunk, pipeline);
    if (result == EXR_ERR_SUCCESS)
        result = exr_decoding_choose_default_routines(context, part, pipeline);
    if (result != EXR_ERR_SUCCESS)
        return result;
    for (size_t i = 0; i < self->band_count; i++)
        pipeline->channels[i].height = (int32_t)self->bands[i].window.height;
    pipeline->unpack_and_convert_fn = NULL;
    return exr_decoding_run(context, part, pipeline);
}

static bool is_dwa(exr_compression_t compression) {
    return compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB;
}

/* It came to openexr.h in 3.1.7, but misread floats and some layers until late in 3.1 and 3.2. */
static bool core_decodes_dwa(void) {
    int major = 0, minor = 0;
    exr_get_library_version(&major, &minor, NULL, NULL);
    return major > 3 || minor >= 3;
}

static bool read_chunk(reading *self, exr_chunk_info_t chunk, ag_exr_window pixels, ag_error *err) {
    chunk.unpacked_size = 0;
    for (ag_exr_band *band = self->bands; band < self->bands + self->band_count; band++) {
        band->window = samples_in(pixels, band->channel);
        chunk.unpacked_size += ag_exr_band_bytes(band);
    }
    ag_reader in = self->input->bytes;
    const uint8_t *bytes;
    if (!ag_reader_seek(&in, chunk.data_offset, "chunk", err) ||
        !ag_read_span(&in, chunk.packed_size, 1, &bytes, "chunk", err))
        return false;
    in.size = in.offset;
    in.offset = chunk.data_offset;
    if (chunk.packed_size != chunk.unpacked_size) { /* Else compression did not pay, and was left out. */
        if (chunk.packed_size > chunk.unpacked_size || chunk.compression == EXR_COMPRESSION_NONE)
            return ag_reader_fail(&in, err, "the chunk has %zu bytes, but its pixels take %zu",
                                  ag_reader_left(&in), (size_t)chunk.unpacked_size);
        if (is_dwa(chunk.compression) && !core_decodes_dwa())
            return ag_dwa_decode(in, self->bands, self->band_count, err);
        if (!ag_exr_check(self->input, decompress(self, &chunk), err))
            return false;
        bytes = self->pipeline.unpacked_buffer;
    }
    store_lines(self, pixels, bytes);
    return true;
}

static bool read_chunks(reading *self, ag_error *err) {
    exr_const_context_t context = self->input->context;
    const ag_exr_part *part = self->part;
    const ag_exr_window all = part->data_window;
    int32_t width = (int32_t)all.width, height = 0;
    if (!ag_exr_check(self->input,
                      part->is_tiled ? exr_get_tile_sizes(context, part->index, 0, 0, &width, &height)
                                     : exr_get_scanlines_per_chunk(context, part->index, &height),
                      err))
        return false;
    for (int32_t y = 0; (size_t)y < all.height; y += height)
        for (int32_t x = 0; (size_t)x < all.width; x += width) {
            const ag_exr_window pixels = {all.x + x, all.y + y, MIN((size_t)width, all.width - (size_t)x),
                                          MIN((size_t)height, all.height - (size_t)y)};
            exr_chunk_info_t chunk;
            const exr_result_t found =
                part->is_tiled
                    ? exr_read_tile_chunk_info(context, part->index, x / width, y / height, 0, 0, &chunk)
                    : exr_read_scanline_chunk_info(context, part->index, (int)pixels.y, &chunk);
            if (!ag_exr_check(self->input, found, err) || !read_chunk(self, chunk, pixels, err))
                return false;
        }
    return true;
}

/* The sample at or before a pixel, and how far the pixel is on the way to the next. */
static size_t sample_before(size_t pixel, int32_t sampling, size_t count, float *fraction) {
    const size_t sample = pixel / (size_t)sampling;
    *fraction = sample + 1 < count ? (float)(pixel % (size_t)sampling) / (float)sampling : 0.0f;
    return MIN(sample, count - 1);
}

static float between(const float *values, size_t step, float fraction) {
    return fraction > 0.0f ? values[0] + (values[step] - values[0]) * fraction : values[0];
}

/* `pixels` has the part's data window, which starts at a sample. */
static void interpolate(const ag_exr_band *samples, const ag_exr_band *pixels) {
    const ag_exr_window from = samples->target.window;
    for (size_t y = 0; y < pixels->window.height; y++)
        for (size_t x = 0; x < pixels->window.width; x++) {
            float across, down;
            const float *corner =
                samples->target.values + sample_before(x, samples->channel->x_sampling, from.width, &across) +
                sample_before(y, samples->channel->y_sampling, from.height, &down) * from.width;
            const float rows[] = {between(corner, 1, across),
                                  down > 0.0f ? between(corner + from.width, 1, across) : 0.0f};
            ag_exr_store(pixels, x, y, between(rows, 1, down));
        }
}

static bool aim_bands(reading *self, ag_exr_window window, const ag_channel *channels, ag_arena *arena) {
    self->bands = ag_arena_alloc(arena, self->band_count, sizeof *self->bands);
    for (size_t i = 0; self->bands && i < self->band_count; i++) {
        const exr_attr_chlist_entry_t *channel = &self->part->channels->entries[i];
        ag_exr_plane target = {window, channels[i].values};
        if (is_subsampled(channel)) {
            target.window = samples_in(self->part->data_window, channel);
            target.values = ag_arena_alloc(arena, target.window.width * target.window.height, sizeof(float));
        }
        if (!target.values)
            return false;
        self->bands[i] = (ag_exr_band){.channel = channel, .target = target};
    }
    return self->bands != NULL;
}

bool ag_exr_read_part(const ag_exr_input *input, const ag_exr_part *part, ag_exr_window window,
                      const ag_channel *channels, const ag_notes *notes, ag_error *err) {
    reading self = {.input = input, .part = part, .band_count = (size_t)part->channels->num_channels};
    ag_arena arena = {0};
    const bool done = aim_bands(&self, window, channels, &arena)
                          ? read_chunks(&self, err)
                          : ag_fail_out_of_memory(err, input->bytes.file);
    for (size_t i = 0; done && i < self.band_count; i++)
        if (is_subsampled(self.bands[i].channel))
            interpolate(&self.bands[i],
                        &(ag_exr_band){.window = part->data_window, .target = {window, channels[i].values}});
    exr_compression_t compression = EXR_COMPRESSION_NONE;
    exr_get_compression(input->context, part->index, &compression);
    if (done && is_dwa(compression) && ag_exr_layer_orders_differ(part->channels))
        ag_note(notes,
                "%s: with these names, versions of OpenEXR disagree on the order of layers under DWA; if one "
                "before 3.3 wrote the file, its layers are swapped",
                input->bytes.file);
    exr_decoding_destroy(input->context, &self.pipeline);
    ag_arena_free(&arena);
    return done;
}
