/* ImfCRgbaFile.h decodes DWA, but gives only the halves R, G, B and A of a file's first part. Blocks are
 * halves whatever their channel's type, and do not depend on each other. So it is handed a file of one tile,
 * one block wide, that holds the chunk's own coefficients under those names, and nothing is lost. */
#include "image/codecs/exr/dwa_blocks.h"

#include "image/codecs/exr/context.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#define RULE(letter, component) letter, 0, 16 * ((component) + 1) + 4 * AG_DWA_LOSSY, EXR_PIXEL_HALF
/* After their own size, in 16 bits. */
static const uint8_t RULES[] = {14, 0, RULE('R', 0), RULE('G', 1), RULE('B', 2)};

/* As under ZIP: the low bytes, then the high ones, each as its difference from the last plus 128. */
static bool deflate_dc(const uint16_t *dc, size_t count, uint8_t *stream, uLongf *size) {
    uint8_t *differences = malloc(2 * count), last = 128;
    for (size_t i = 0; differences && i < 2 * count; i++) {
        const uint8_t byte = (uint8_t)(i < count ? dc[i] : dc[i - count] >> 8);
        differences[i] = (uint8_t)(byte - last + 128);
        last = byte;
    }
    const bool done =
        differences && compress2(stream, size, differences, 2 * count, Z_NO_COMPRESSION) == Z_OK;
    free(differences);
    return done;
}

/* NULL when memory runs out. */
static uint8_t *make_chunk(const ag_dwa_blocks *blocks, size_t *size) {
    const size_t dc_count = blocks->count * blocks->components,
                 ac_bytes = blocks->fields[AG_DWA_AC_STREAM_BYTES];
    const size_t rules_at = AG_DWA_FIELD_COUNT * sizeof(uint64_t), ac_at = rules_at + sizeof RULES;
    uLongf dc_bytes = compressBound(2 * dc_count);
    uint8_t *chunk = malloc(ac_at + ac_bytes + dc_bytes);
    if (!chunk || !deflate_dc(blocks->dc, dc_count, chunk + ac_at + ac_bytes, &dc_bytes)) {
        free(chunk);
        return NULL;
    }
    const uint64_t fields[AG_DWA_FIELD_COUNT] = {[AG_DWA_FIELD_VERSION] = AG_DWA_VERSION,
                                                 [AG_DWA_AC_STREAM_BYTES] = ac_bytes,
                                                 [AG_DWA_DC_STREAM_BYTES] = dc_bytes,
                                                 [AG_DWA_AC_COUNT] = blocks->fields[AG_DWA_AC_COUNT],
                                                 [AG_DWA_DC_COUNT] = dc_count,
                                                 [AG_DWA_AC_CODING] = blocks->fields[AG_DWA_AC_CODING]};
    for (size_t i = 0; i < rules_at; i++)
        chunk[i] = (uint8_t)(fields[i / 8] >> 8 * (i % 8));
    memcpy(chunk + rules_at, RULES, sizeof RULES);
    memcpy(chunk + ac_at, blocks->ac_stream, ac_bytes);
    *size = ac_at + ac_bytes + dc_bytes;
    return chunk;
}

/* A chunk counts as compressed only if it is shorter than its pixels. Channels that nobody reads see to it.
 */
static bool add_channels(ag_exr_output *output, const ag_dwa_blocks *blocks, size_t chunk_bytes) {
    const size_t channel_bytes = blocks->count * AG_DWA_BLOCK_PIXELS * sizeof(ImfHalf);
    const exr_perceptual_treatment_t treatment =
        blocks->is_linear ? EXR_PERCEPTUALLY_LINEAR : EXR_PERCEPTUALLY_LOGARITHMIC;
    for (size_t i = 0; i < blocks->components || i * channel_bytes <= chunk_bytes; i++) {
        char name[32];
        if (i < blocks->components)
            snprintf(name, sizeof name, "%c", "RGB"[i]);
        else
            snprintf(name, sizeof name, "padding%zu", i);
        if (!ag_exr_succeeds(output,
                             exr_add_channel(output->context, 0, name, EXR_PIXEL_HALF, treatment, 1, 1)))
            return false;
    }
    return true;
}

/* The reader sizes its buffer of coefficients by the tile, which therefore has room for the whole stream. */
static bool make_file(const ag_dwa_blocks *blocks, ag_exr_output *output) {
    const uint32_t tile_height =
        (uint32_t)(blocks->fields[AG_DWA_DC_COUNT] / blocks->components + 1) * AG_DWA_BLOCK_SIDE;
    const exr_attr_box2i_t window =
        ag_exr_box(0, 0, AG_DWA_BLOCK_SIDE, (uint32_t)blocks->count * AG_DWA_BLOCK_SIDE);
    size_t size = 0;
    uint8_t *chunk = make_chunk(blocks, &size);
    if (ag_exr_succeeds(output, chunk ? EXR_ERR_SUCCESS : EXR_ERR_OUT_OF_MEMORY) &&
        ag_exr_create(output, EXR_STORAGE_TILED, EXR_COMPRESSION_DWAA, window, window) &&
        ag_exr_succeeds(output, exr_set_tile_descriptor(output->context, 0, AG_DWA_BLOCK_SIDE, tile_height,
                                                        EXR_TILE_ONE_LEVEL, EXR_TILE_ROUND_DOWN)) &&
        add_channels(output, blocks, size) && ag_exr_succeeds(output, exr_write_header(output->context)))
        ag_exr_succeeds(output, exr_write_tile_chunk(output->context, 0, 0, 0, 0, 0, chunk, size));
    free(chunk);
    return ag_exr_succeeds(output, exr_finish(&output->context));
}

static bool read_file(const char *path, ImfRgba *pixels, const char *file, ag_error *err) {
    ImfTiledInputFile *input = ImfOpenTiledInputFile(path);
    const bool done = input && ImfTiledInputSetFrameBuffer(input, pixels, 1, AG_DWA_BLOCK_SIDE) &&
                      ImfTiledInputReadTile(input, 0, 0, 0, 0);
    if (!done)
        ag_fail(err, file, "cannot decode a DWA chunk: %s", ImfErrorMessage());
    if (input)
        ImfCloseTiledInputFile(input);
    return done;
}

/* That interface opens files only by name. */
static bool read_from_memory(const ag_exr_output *made, ImfRgba *pixels, const char *file, ag_error *err) {
    const int descriptor = memfd_create("dwa", MFD_CLOEXEC);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    errno = descriptor < 0 ? errno : ENOMEM; /* What a short write means here. */
    const bool done = descriptor >= 0 && write(descriptor, made->bytes, made->size) == (ssize_t)made->size
                          ? read_file(path, pixels, file, err)
                          : ag_fail(err, file, "cannot decode a DWA chunk: %s", strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return done;
}

bool ag_dwa_decode_blocks(const ag_dwa_blocks *blocks, ImfRgba *pixels, const char *file, ag_error *err) {
    ag_exr_output made = {0};
    const bool done = make_file(blocks, &made) ? read_from_memory(&made, pixels, file, err)
                                               : ag_fail(err, file, "cannot decode a DWA chunk: %s",
                                                         exr_get_default_error_message(made.result));
    free(made.bytes);
    return done;
}
