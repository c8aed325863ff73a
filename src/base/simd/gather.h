/* Reading a different element of a table in each lane. Inactive lanes read element 0, which must exist. */
#ifndef AG_BASE_SIMD_GATHER_H
#define AG_BASE_SIMD_GATHER_H

#include "base/simd/lane_vec.h"

#include <stddef.h>

AG_INLINE vfloat vgather(const float *table, vuint index, vmask active) {
    const vuint safe = index & (vuint)active;
    vfloat result = {0};
#pragma GCC unroll 16
    for (int lane = 0; lane < AG_LANES; lane++)
        result[lane] = table[safe[lane]];
    return result;
}

AG_INLINE vuint vgather_uint(const uint32_t *table, vuint index, vmask active) {
    const vuint safe = index & (vuint)active;
    vuint result = {0};
#pragma GCC unroll 16
    for (int lane = 0; lane < AG_LANES; lane++)
        result[lane] = table[safe[lane]];
    return result;
}

/* Four adjacent 32-bit fields of a record. Cast a field to vuint if it holds an integer. */
typedef struct vrow {
    vvec3 xyz;
    vfloat w;
} vrow;

/* Lanes `lane`, `lane` + 4, ... each contribute their 16 bytes. */
AG_INLINE vfloat vload_rows(const char *base, size_t stride, vuint index, int lane) {
#if AG_LANES == 4
    vfloat row;
    memcpy(&row, base + stride * index[lane], sizeof row);
    return row;
#else
    const __m256 low = _mm256_loadu2_m128((const float *)(base + stride * index[lane + 4]),
                                          (const float *)(base + stride * index[lane]));
#if AG_LANES == 8
    return low;
#else
    const __m256 high = _mm256_loadu2_m128((const float *)(base + stride * index[lane + 12]),
                                           (const float *)(base + stride * index[lane + 8]));
    return _mm512_insertf32x8(_mm512_castps256_ps512(low), high, 1);
#endif
#endif
}

#ifdef __clang__
#define AG_PERMUTE(x, y, ...) __builtin_shufflevector(x, y, __VA_ARGS__)
#else /* GCC has that only from version 12 on. */
#define AG_PERMUTE(x, y, ...) __builtin_shuffle(x, y, (vint){__VA_ARGS__})
#endif

/* Within each group of four lanes, picks a, b, c and d from the group's eight values in x and y. */
#define AG_PICK(index, group) ((index) % 4 + (group) + (index) / 4 * AG_LANES)
#define AG_PICK4(a, b, c, d, group) AG_PICK(a, group), AG_PICK(b, group), AG_PICK(c, group), AG_PICK(d, group)
#if AG_LANES == 4
#define AG_SHUFFLE(x, y, a, b, c, d) AG_PERMUTE(x, y, AG_PICK4(a, b, c, d, 0))
#elif AG_LANES == 8
#define AG_SHUFFLE(x, y, a, b, c, d) AG_PERMUTE(x, y, AG_PICK4(a, b, c, d, 0), AG_PICK4(a, b, c, d, 4))
#else
#define AG_SHUFFLE(x, y, a, b, c, d)                                                                         \
    AG_PERMUTE(x, y, AG_PICK4(a, b, c, d, 0), AG_PICK4(a, b, c, d, 4), AG_PICK4(a, b, c, d, 8),              \
               AG_PICK4(a, b, c, d, 12))
#endif

/* Reads the 16 bytes at first + index * stride. Loading rows and transposing them takes about as long as
 * one vgather, so lay records out in rows of four. */
AG_INLINE vrow vgather_row(const void *first, size_t stride, vuint index, vmask active) {
    const vuint safe = index & (vuint)active;
    const vfloat r0 = vload_rows(first, stride, safe, 0), r1 = vload_rows(first, stride, safe, 1);
    const vfloat r2 = vload_rows(first, stride, safe, 2), r3 = vload_rows(first, stride, safe, 3);
    const vfloat xy01 = AG_SHUFFLE(r0, r1, 0, 4, 1, 5), zw01 = AG_SHUFFLE(r0, r1, 2, 6, 3, 7);
    const vfloat xy23 = AG_SHUFFLE(r2, r3, 0, 4, 1, 5), zw23 = AG_SHUFFLE(r2, r3, 2, 6, 3, 7);
    return (vrow){{AG_SHUFFLE(xy01, xy23, 0, 1, 4, 5), AG_SHUFFLE(xy01, xy23, 2, 3, 6, 7),
                   AG_SHUFFLE(zw01, zw23, 0, 1, 4, 5)},
                  AG_SHUFFLE(zw01, zw23, 2, 3, 6, 7)};
}

/* The row that starts at records[index].field. */
#define AG_GATHER_ROW(records, field, index, active)                                                         \
    vgather_row(&(records)->field, sizeof *(records), index, active)

#endif
