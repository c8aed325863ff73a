#include "scene/bsdf_table.h"

#include <string.h>

/* The interval that starts at the last entry below the angle; the first and the last also serve beyond the
 * ends. */
static uint32_t interval_of(const float *degrees, uint32_t count, uint32_t from, double angle) {
    while (from + 2 < count && degrees[from + 1] < angle)
        from++;
    return from;
}

static double bucket_start(uint32_t bucket) {
    const double root = (double)bucket / AG_TABLE_AXIS_BUCKETS;
    return 360.0 * root * root;
}

bool ag_table_axis_init(ag_table_axis *axis, const float *degrees, uint32_t count, ag_arena *arena) {
    const double margin = 1e-5; /* Rounding may put an angle in the next bucket. */
    float *copy = ag_arena_alloc(arena, (size_t)count + AG_TABLE_PADDING, sizeof *copy);
    uint32_t *guide = ag_arena_alloc(arena, AG_TABLE_AXIS_BUCKETS + 1, sizeof *guide);
    if (!copy || !guide)
        return false;
    memcpy(copy, degrees, count * sizeof *copy);
    uint32_t span = 1;
    for (uint32_t bucket = 0, first = 0; bucket <= AG_TABLE_AXIS_BUCKETS; bucket++) {
        first = guide[bucket] = interval_of(degrees, count, first, bucket_start(bucket) * (1.0 - margin));
        const uint32_t last = interval_of(degrees, count, first, bucket_start(bucket + 1) * (1.0 + margin));
        span = last - first + 1 > span ? last - first + 1 : span;
    }
    for (uint32_t bucket = 0; count > 1 && bucket <= AG_TABLE_AXIS_BUCKETS; bucket++)
        if (guide[bucket] + span > count - 1)
            guide[bucket] = count - 1 - span;
    *axis = (ag_table_axis){copy, count, span, guide};
    return true;
}
