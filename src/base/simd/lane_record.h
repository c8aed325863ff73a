/* Selecting lanes of a whole struct that is made of lane types alone. */
#ifndef AG_BASE_SIMD_LANE_RECORD_H
#define AG_BASE_SIMD_LANE_RECORD_H

#include "base/simd/lanes.h"

/* Copies the given lanes of `part`, and with `clear` zeroes the rest. */
AG_INLINE void ag_merge_lanes(void *whole, const void *part, size_t size, vmask lanes, bool clear) {
    vint *to = whole;
    const vint *from = part;
#pragma GCC unroll 32
    for (size_t i = 0; i < size / sizeof(vint); i++)
        to[i] = vselect_int(lanes, from[i], clear ? vint_of(0) : to[i]);
}

#define AG_KEEP_LANES(record, lanes) ag_merge_lanes(record, record, sizeof *(record), lanes, true)
#define AG_MERGE_LANES(record, part, lanes) ag_merge_lanes(record, part, sizeof *(record), lanes, false)

#endif
