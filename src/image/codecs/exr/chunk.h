/* A chunk, which is a tile or a few scan lines of one part, and where its samples go. */
#ifndef AG_IMAGE_CODECS_EXR_CHUNK_H
#define AG_IMAGE_CODECS_EXR_CHUNK_H

#include "image/codecs/exr/context.h"

/* In the file's coordinates. Those of a subsampled channel count its samples, not the pixels. */
typedef struct ag_exr_window {
    int64_t x, y;
    size_t width, height;
} ag_exr_window;

typedef struct ag_exr_plane {
    ag_exr_window window;
    float *values;
} ag_exr_plane;

typedef struct ag_exr_band { /* One channel of a chunk. */
    const exr_attr_chlist_entry_t *channel;
    ag_exr_window window;
    ag_exr_plane target;
} ag_exr_band;

static inline size_t ag_exr_sample_bytes(const ag_exr_band *band) {
    return band->channel->pixel_type == EXR_PIXEL_HALF ? sizeof(uint16_t) : sizeof(uint32_t);
}

static inline size_t ag_exr_band_bytes(const ag_exr_band *band) {
    return band->window.width * band->window.height * ag_exr_sample_bytes(band);
}

static inline float ag_exr_sample(const ag_exr_band *band, const uint8_t *bytes) {
    if (band->channel->pixel_type == EXR_PIXEL_HALF)
        return ag_half_to_float(ag_load_u16le(bytes));
    return band->channel->pixel_type == EXR_PIXEL_FLOAT ? ag_load_f32le(bytes) : (float)ag_load_u32le(bytes);
}

/* Drops a sample that lies outside the target. */
static inline void ag_exr_store(const ag_exr_band *band, size_t column, size_t row, float value) {
    const ag_exr_window *target = &band->target.window;
    const size_t x = column + (size_t)(band->window.x - target->x);
    const size_t y = row + (size_t)(band->window.y - target->y);
    if (x < target->width && y < target->height)
        band->target.values[y * target->width + x] = value;
}

/* Gives the band's `row` from little-endian samples, and returns their end. */
static inline const uint8_t *ag_exr_store_row(const ag_exr_band *band, size_t row, const uint8_t *bytes) {
    for (size_t column = 0; column < band->window.width; column++, bytes += ag_exr_sample_bytes(band))
        ag_exr_store(band, column, row, ag_exr_sample(band, bytes));
    return bytes;
}

#endif
