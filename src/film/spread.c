#include "film/spread.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { LOW_BITS = 40 };

/* A sum is low + 2^LOW_BITS x high, both signed. */
typedef struct __attribute__((packed)) ag_low_bits {
    uint32_t bottom;
    int8_t top;
} ag_low_bits;

static inline ag_sum value_of(ag_low_bits low) {
    return (ag_sum)(low.top * (INT64_C(1) << 32) + low.bottom);
}

/* Keeps what fits of the sum, and gives the high part. */
static inline uint64_t store(ag_low_bits *low, ag_sum sum) {
    *low = (ag_low_bits){(uint32_t)sum, (int8_t)(uint8_t)(sum >> 32)};
    return (uint64_t)((sum - value_of(*low)) >> LOW_BITS);
}

static size_t pixel_count(const ag_spread *spread) {
    return ag_tiling_pixels(&spread->tiling);
}

static ag_low_bits *low_at(const ag_spread *spread, uint32_t pixel) {
    return spread->low + (size_t)pixel * spread->per_pixel;
}

/* NULL if the tile has no high parts and none are to be made, or memory ran out. */
static uint64_t *high_at(const ag_spread *spread, uint32_t pixel, bool make) {
    const uint32_t x = pixel % spread->tiling.width, y = pixel / spread->tiling.width;
    uint64_t **high = &spread->high[ag_tile_at(&spread->tiling, x, y)];
    if (!*high && make)
        *high = calloc((size_t)AG_TILE_PIXELS * spread->per_pixel, sizeof **high);
    const size_t place = y % AG_TILE_SIDE * AG_TILE_SIDE + x % AG_TILE_SIDE;
    return *high ? *high + place * spread->per_pixel : NULL;
}

static inline ag_sum sum_at(const ag_low_bits *low, const uint64_t *high, uint32_t index) {
    return value_of(low[index]) + (high ? (ag_sum)(int64_t)high[index] << LOW_BITS : 0);
}

double ag_spread_bytes_per_pixel(uint32_t batches, bool splats) {
    return (double)(3 * (batches * sizeof(ag_low_bits) + splats * sizeof(ag_sum)));
}

bool ag_spread_allocate(ag_spread *spread, ag_tiling tiling, uint32_t batches, bool splats) {
    const size_t pixels = ag_tiling_pixels(&tiling);
    *spread = (ag_spread){.tiling = tiling,
                          .per_pixel = 3 * batches,
                          .low = calloc(3 * pixels * batches, sizeof *spread->low),
                          .high = (uint64_t **)calloc(tiling.count, sizeof *spread->high),
                          .squares = splats ? calloc(3 * pixels, sizeof *spread->squares) : NULL};
    if (spread->low)
        ag_prefer_huge_pages(spread->low, pixels * spread->per_pixel * sizeof *spread->low);
    if (spread->squares)
        ag_prefer_huge_pages(spread->squares, 3 * pixels * sizeof *spread->squares);
    return spread->low && spread->high && (spread->squares || !splats);
}

static void free_high_parts(ag_spread *spread) {
    for (uint32_t tile = 0; spread->high && tile < spread->tiling.count; tile++) {
        free(spread->high[tile]);
        spread->high[tile] = NULL;
    }
}

void ag_spread_clear(ag_spread *spread) {
    free_high_parts(spread);
    if (spread->low)
        memset(spread->low, 0, pixel_count(spread) * spread->per_pixel * sizeof *spread->low);
    if (spread->squares)
        memset(spread->squares, 0, 3 * pixel_count(spread) * sizeof *spread->squares);
}

void ag_spread_free(ag_spread *spread) {
    free_high_parts(spread);
    free(spread->low);
    free((void *)spread->high);
    free(spread->squares);
}

ag_spread ag_spread_rows(const ag_spread *spread, uint32_t top, uint32_t height) {
    const uint32_t first_pixel = top * spread->tiling.width;
    return (ag_spread){.tiling = ag_tiling_of(spread->tiling.width, height),
                       .per_pixel = spread->per_pixel,
                       .low = low_at(spread, first_pixel),
                       .high = spread->high + ag_tile_at(&spread->tiling, 0, top),
                       .squares = spread->squares ? spread->squares + (size_t)3 * first_pixel : NULL};
}

bool ag_spread_add(ag_spread *spread, uint32_t pixel, uint32_t first, const ag_sum *amounts, uint32_t count) {
    ag_low_bits *low = low_at(spread, pixel) + first;
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t carry = store(&low[i], value_of(low[i]) + amounts[i]);
        if (carry == 0)
            continue;
        uint64_t *high = high_at(spread, pixel, true);
        if (!high)
            return false;
        high[first + i] += carry;
    }
    return true;
}

void ag_spread_read(const ag_spread *spread, uint32_t pixel, uint32_t first, uint32_t step, ag_sum *sums) {
    const ag_low_bits *low = low_at(spread, pixel);
    const uint64_t *high = high_at(spread, pixel, false);
    for (uint32_t i = first; i < spread->per_pixel; i += step)
        *sums++ = sum_at(low, high, i);
}

void ag_spread_coarsen_batches(ag_spread *spread, uint32_t bits) {
    for (uint32_t pixel = 0; spread->low && pixel < pixel_count(spread); pixel++) {
        ag_low_bits *low = low_at(spread, pixel);
        uint64_t *high = high_at(spread, pixel, false);
        for (uint32_t i = 0; i < spread->per_pixel; i++) {
            const uint64_t rest = store(&low[i], ag_sum_coarsen(sum_at(low, high, i), bits));
            if (high)
                high[i] = rest;
        }
    }
}

void ag_spread_coarsen_squares(ag_spread *spread, uint32_t bits) {
    for (size_t i = 0; spread->squares && i < 3 * pixel_count(spread); i++)
        spread->squares[i] = ag_squares_coarsen(spread->squares[i], bits);
}
