/* An image cut into small squares, in rows from the top. A tile's pixels all have the same samples. */
#ifndef AG_FILM_TILES_H
#define AG_FILM_TILES_H

#include "integrators/sink.h"

enum { AG_TILE_SIDE = 8, AG_TILE_PIXELS = AG_TILE_SIDE * AG_TILE_SIDE };

typedef struct ag_tiling {
    uint32_t width, height; /* In pixels. */
    uint32_t columns, count;
} ag_tiling;

/* A piece of work: the same samples for a run of tiles. */
typedef struct ag_chunk {
    uint32_t first_tile, tile_count;
    uint32_t first_sample, sample_count;
} ag_chunk;

static inline ag_tiling ag_tiling_of(uint32_t width, uint32_t height) {
    const uint32_t columns = (width + AG_TILE_SIDE - 1) / AG_TILE_SIDE;
    return (ag_tiling){width, height, columns, columns * ((height + AG_TILE_SIDE - 1) / AG_TILE_SIDE)};
}

static inline uint32_t ag_tiling_pixels(const ag_tiling *tiling) {
    return tiling->width * tiling->height;
}

static inline uint32_t ag_tile_at(const ag_tiling *tiling, uint32_t x, uint32_t y) {
    return y / AG_TILE_SIDE * tiling->columns + x / AG_TILE_SIDE;
}

static inline ag_region ag_tile_region(const ag_tiling *tiling, uint32_t tile) {
    const uint32_t x = tile % tiling->columns * AG_TILE_SIDE, y = tile / tiling->columns * AG_TILE_SIDE;
    return (ag_region){x, y, ag_min_u32(tiling->width - x, AG_TILE_SIDE),
                       ag_min_u32(tiling->height - y, AG_TILE_SIDE)};
}

static inline uint32_t ag_tile_pixel_count(const ag_tiling *tiling, uint32_t tile) {
    const ag_region region = ag_tile_region(tiling, tile);
    return region.width * region.height;
}

/* Lists the tile's pixels, as y x width + x, and returns their number. */
static inline uint32_t ag_tile_pixels(const ag_tiling *tiling, uint32_t tile,
                                      uint32_t pixels[AG_TILE_PIXELS]) {
    const ag_region region = ag_tile_region(tiling, tile);
    uint32_t count = 0;
    for (uint32_t y = region.y; y < region.y + region.height; y++)
        for (uint32_t x = region.x; x < region.x + region.width; x++)
            pixels[count++] = y * tiling->width + x;
    return count;
}

#endif
