/* Sums in 128-bit fixed point. Integer addition is associative, so a sum has the same bits in any order: on
 * any number of threads, across checkpoints and across machines. */
#ifndef AG_FILM_SUM_H
#define AG_FILM_SUM_H

#include <math.h>
#include <stdint.h>

__extension__ typedef unsigned __int128 ag_sum; /* In two's complement. */
__extension__ typedef __int128 ag_signed_sum;

/* A typical term is 2^52 units. The largest is 2^48 times that, and 2^27 of those still fit. */
enum { AG_SUM_TYPICAL_BITS = 52, AG_SUM_TERM_BITS = 100 };

/* The unit, as a power of two, for terms of about this size. */
static inline int32_t ag_sum_exponent_for(double typical) {
    return (typical > 0.0 && isfinite(typical) ? ilogb(typical) : 0) - AG_SUM_TYPICAL_BITS;
}

/* `units` is a float times a power of two, and below 2^AG_SUM_TERM_BITS. Only its fraction is lost. */
static inline ag_sum ag_sum_term(double units) {
    if (__builtin_expect(fabs(units) < 0x1p63, 1))
        return (ag_sum)(int64_t)units;
    return (ag_sum)(int64_t)(units * 0x1p-39) << 39;
}

static inline double ag_sum_units(ag_sum sum) {
    const int64_t low = (int64_t)sum;
    return (double)(int64_t)((uint64_t)(sum >> 64) + (low < 0)) * 0x1p64 + (double)low;
}

/* The same amount in a unit that is 2^bits times as large. */
static inline ag_sum ag_sum_coarsen(ag_sum sum, uint32_t bits) {
    return bits < 128 ? (ag_sum)((ag_signed_sum)sum >> bits) : 0;
}

#endif
