/* What a large film keeps for its error bars, in place of exact sums for each batch. Both parts are integer
 * sums of terms that are rounded one by one, so they too have the same bits in any order.
 *
 * Camera samples: the sum of each batch, in a coarser unit and mostly in 5 bytes.
 * Splats: the sum of their squares. Each pixel's light paths have sequences of their own, and few of those
 * land in any one pixel of a large film, so its splats are as good as independent and rare. The variance of
 * such a sum is the expected sum of the squares (Campbell's theorem).
 *
 * Amounts are in the units of the film's planes of camera sums and of splats. Hold the tile's lock. */
#ifndef AG_FILM_SPREAD_H
#define AG_FILM_SPREAD_H

#include "film/sum.h"
#include "film/tiles.h"

#include <stddef.h>

enum {
    AG_BATCH_UNIT_BITS = 32,  /* A batch's unit is 2^32 units: 2^-20 of a typical sample. */
    AG_SQUARE_UNIT_BITS = 60, /* A square's is 2^60 squared units: that of 2^-22 of a typical sample. */
};

#define AG_FULL_SQUARES ((ag_sum)1 << 126) /* A sum of squares stops here, and is then unknown. */

typedef struct ag_spread {
    ag_tiling tiling;
    uint32_t per_pixel;      /* R, G, B for each batch. */
    struct ag_low_bits *low; /* Pixel after pixel. */
    uint64_t **high;         /* For each tile, the rest of its sums; NULL while the low bits hold them. */
    ag_sum *squares;         /* R, G, B for each pixel; NULL without splats. */
} ag_spread;

double ag_spread_bytes_per_pixel(uint32_t batches, bool splats);

/* False when memory runs out; free it then too. */
bool ag_spread_allocate(ag_spread *spread, ag_tiling tiling, uint32_t batches, bool splats);
void ag_spread_clear(ag_spread *spread);
void ag_spread_free(ag_spread *spread); /* Accepts {0}. */

/* Some rows of it, in the same memory. `top` is the first row of a tile. */
ag_spread ag_spread_rows(const ag_spread *spread, uint32_t top, uint32_t height);

/* In the unit of batches. It rounds up or down at random, with no bias, so rounding can only add to the
 * measured variance. The term alone decides, so equal samples still have none. */
static inline ag_sum ag_batch_term(ag_sum term) {
    const uint64_t golden = UINT64_C(0x9e3779b97f4a7c15), mixed = (uint64_t)term * golden;
    return ag_sum_coarsen(term + ((mixed ^ mixed >> 32) * golden >> (64 - AG_BATCH_UNIT_BITS)),
                          AG_BATCH_UNIT_BITS);
}

/* Adds to `count` of the pixel's sums from `first` on, in the unit of batches. False when memory runs out. */
bool ag_spread_add(ag_spread *spread, uint32_t pixel, uint32_t first, const ag_sum *amounts, uint32_t count);

/* Gives every `step`th of the pixel's sums from `first` on. */
void ag_spread_read(const ag_spread *spread, uint32_t pixel, uint32_t first, uint32_t step, ag_sum *sums);

/* In the unit of squares, rounded up. `squared_units` is not negative. */
static inline ag_sum ag_square_term(double squared_units) {
    const double amount = squared_units / (double)(UINT64_C(1) << AG_SQUARE_UNIT_BITS);
    if (amount < 0x1p62)
        return (uint64_t)((int64_t)amount + ((double)(int64_t)amount < amount));
    return amount < (double)AG_FULL_SQUARES ? (ag_sum)amount : AG_FULL_SQUARES;
}

static inline void ag_squares_add(ag_sum *squares, ag_sum amount) {
    *squares = amount < AG_FULL_SQUARES - *squares ? *squares + amount : AG_FULL_SQUARES;
}

/* These follow a plane whose unit has become 2^bits times as large. */
static inline ag_sum ag_squares_coarsen(ag_sum squares, uint32_t bits) {
    return squares < AG_FULL_SQUARES ? ag_sum_coarsen(squares, 2 * bits) : AG_FULL_SQUARES;
}
void ag_spread_coarsen_batches(ag_spread *spread, uint32_t bits);
void ag_spread_coarsen_squares(ag_spread *spread, uint32_t bits);

#endif
