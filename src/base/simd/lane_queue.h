/* A first-in, first-out queue that takes the active lanes of packets and gives back full ones.
 * A packet is any struct of lane types. The queue is filled, then emptied, and then it starts over. */
#ifndef AG_BASE_SIMD_LANE_QUEUE_H
#define AG_BASE_SIMD_LANE_QUEUE_H

#include "base/assert.h"
#include "base/memory.h"
#include "base/simd/lanes.h"

/* Entries after each row, since a push writes a whole vector past the last one. They would also hide a small
 * overrun from AddressSanitizer, as would the next row, so debug builds assert the bounds. */
enum { AG_QUEUE_SLACK = 16 };

typedef struct ag_lane_queue {
    float *rows; /* One for each field of the packet. Release with free(). */
    uint32_t row_count;
    uint32_t stride; /* From one row to the next. */
    uint32_t count, taken;
} ag_lane_queue;

/* `capacity` is a multiple of the lane count. False when memory runs out. */
static inline bool ag_queue_start(ag_lane_queue *queue, size_t packet_size, uint32_t capacity) {
    AG_ASSERT(capacity % AG_LANES == 0 && packet_size % sizeof(vfloat) == 0);
    *queue = (ag_lane_queue){.row_count = (uint32_t)(packet_size / sizeof(vfloat)),
                             .stride = capacity + AG_QUEUE_SLACK};
    queue->rows = ag_alloc_aligned((size_t)queue->row_count * queue->stride, sizeof(float));
    return queue->rows != NULL;
}

/* The set lanes of x, moved to the front in their order. */
AG_INLINE vfloat vcompress(vfloat x, uint32_t bits) {
#if AG_LANES == 16
    return _mm512_maskz_compress_ps((__mmask16)bits, x);
#elif AG_LANES == 8
    const uint64_t bytes = _pext_u64(0x0706050403020100u, _pdep_u64(bits, 0x0101010101010101u) * 0xffu);
    return _mm256_permutevar8x32_ps(x, _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)bytes)));
#else
    const vuint all = (vuint)x;
    vuint packed = all;
    for (uint32_t lane = 0, count = 0; lane < AG_LANES; count += (bits >> lane++) & 1u)
        packed[count] = all[lane];
    return (vfloat)packed;
#endif
}

AG_INLINE void ag_queue_push(ag_lane_queue *queue, const void *packet, size_t packet_size, vmask active) {
    AG_ASSERT(packet_size == queue->row_count * sizeof(vfloat));
    AG_ASSERT(queue->taken == 0); /* Or the next pop would skip entries. */
    AG_ASSERT(queue->count + vcount(active) <= queue->stride - AG_QUEUE_SLACK);
    const uint32_t bits = vbits(active);
    const size_t stride = queue->stride;
    float *end = queue->rows + queue->count;
    queue->count += vcount(active);
#pragma GCC unroll 8
    for (size_t row = 0; row < packet_size / sizeof(vfloat); row++) {
        const vfloat packed = vcompress(((const vfloat *)packet)[row], bits);
        memcpy(end + row * stride, &packed, sizeof packed);
    }
}

/* False once the queue is empty, as one that is all zeros is. */
AG_INLINE bool ag_queue_pop(ag_lane_queue *queue, void *packet, size_t packet_size, vmask *active) {
    if (queue->taken >= queue->count) {
        queue->count = queue->taken = 0;
        return false;
    }
    AG_ASSERT(packet_size == queue->row_count * sizeof(vfloat));
    const size_t stride = queue->stride;
    const float *front = queue->rows + queue->taken;
    *active = vlane_index() < (int32_t)(queue->count - queue->taken);
    queue->taken += AG_LANES;
#pragma GCC unroll 8
    for (size_t row = 0; row < packet_size / sizeof(vfloat); row++)
        ((vfloat *)packet)[row] = *(const vfloat *)(front + row * stride);
    return true;
}

#endif
