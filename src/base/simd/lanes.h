/* Numbers in lanes: one value for each of the AG_LANES paths that advance together.
 *
 * Files named *.simd.c are compiled once for each instruction set, with its native AG_LANES. All other
 * files see the portable width, and calls from them reach the portable copy. So a struct that outlives a
 * job holds no lane type.
 *
 * The usual operators work lane by lane, and accept a scalar on one side. A comparison gives a vmask.
 * A lane's result never depends on its neighbours: that is what makes a sample reproducible. Inactive
 * lanes may hold anything, NaN included, so clear them with a select, never by multiplying by 0. */
#ifndef AG_BASE_SIMD_LANES_H
#define AG_BASE_SIMD_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifndef AG_LANES
#define AG_LANES 4
#endif

#if AG_LANES > 4
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

#define AG_INLINE static inline __attribute__((always_inline))

typedef float vfloat __attribute__((vector_size(4 * AG_LANES), may_alias));
typedef int32_t vint __attribute__((vector_size(4 * AG_LANES), may_alias));
typedef uint32_t vuint __attribute__((vector_size(4 * AG_LANES), may_alias));
typedef vint vmask; /* Each lane is 0 or -1. */

AG_INLINE vfloat vfloat_of(float x) {
    return x - (vfloat){0};
}
AG_INLINE vint vint_of(int32_t x) {
    return x + (vint){0};
}
AG_INLINE vuint vuint_of(uint32_t x) {
    return x + (vuint){0};
}
AG_INLINE vmask vmask_of(bool x) {
    return vint_of(x ? -1 : 0);
}

/* 0, 1, 2, ... */
AG_INLINE vint vlane_index(void) {
    vint index = {0};
    for (int lane = 0; lane < AG_LANES; lane++)
        index[lane] = lane;
    return index;
}

/* These convert the value; a cast between lane types keeps the bits. vtruncate needs |x| < 2^31. */
AG_INLINE vfloat vto_float(vint x) {
    return __builtin_convertvector(x, vfloat);
}
AG_INLINE vint vtruncate(vfloat x) {
    return __builtin_convertvector(x, vint);
}

/* Bit i is lane i. */
AG_INLINE uint32_t vbits(vmask mask) {
#if AG_LANES == 16
    return _mm512_movepi32_mask((__m512i)mask);
#elif AG_LANES == 8
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
#elif defined(__SSE2__)
    return (uint32_t)_mm_movemask_ps((__m128)mask);
#else
    return (uint32_t)((mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
#endif
}

AG_INLINE bool vany(vmask mask) {
    return vbits(mask) != 0;
}
AG_INLINE uint32_t vcount(vmask mask) {
    return (uint32_t)__builtin_popcount(vbits(mask));
}
/* The lowest set lane; there must be one. */
AG_INLINE int vfirst(vmask mask) {
    return __builtin_ctz(vbits(mask));
}

/* Declares `int lane` and visits the set lanes in order. */
#define AG_FOR_EACH_LANE(lane, mask)                                                                         \
    for (int lane##_left = (int)vbits(mask), (lane) = 0;                                                     \
         lane##_left != 0 && ((lane) = __builtin_ctz((unsigned)lane##_left), true);                          \
         lane##_left &= lane##_left - 1)

AG_INLINE vfloat vselect(vmask mask, vfloat yes, vfloat no) {
#if AG_LANES == 8
    return _mm256_blendv_ps(no, yes, (__m256)mask);
#else
    return (vfloat)((mask & (vint)yes) | (~mask & (vint)no));
#endif
}

AG_INLINE vint vselect_int(vmask mask, vint yes, vint no) {
    return (vint)vselect(mask, (vfloat)yes, (vfloat)no);
}

AG_INLINE vuint vselect_uint(vmask mask, vuint yes, vuint no) {
    return (vuint)vselect(mask, (vfloat)yes, (vfloat)no);
}

/* x in the set lanes, 0 in the others. */
AG_INLINE vfloat vkeep(vmask mask, vfloat x) {
    return (vfloat)(mask & (vint)x);
}

/* vmin and vmax give b if either is NaN. */
AG_INLINE vfloat vmin(vfloat a, vfloat b) {
#if AG_LANES == 16
    return _mm512_min_ps(a, b);
#elif AG_LANES == 8
    return _mm256_min_ps(a, b);
#else
    return vselect(a < b, a, b);
#endif
}

AG_INLINE vfloat vmax(vfloat a, vfloat b) {
#if AG_LANES == 16
    return _mm512_max_ps(a, b);
#elif AG_LANES == 8
    return _mm256_max_ps(a, b);
#else
    return vselect(a > b, a, b);
#endif
}

AG_INLINE vfloat vat_least(vfloat x, float low) {
    return vmax(x, vfloat_of(low));
}
AG_INLINE vfloat vat_most(vfloat x, float high) {
    return vmin(x, vfloat_of(high));
}
/* NaN becomes `low`. */
AG_INLINE vfloat vclamp(vfloat x, float low, float high) {
    return vat_most(vat_least(x, low), high);
}
AG_INLINE vint vmin_int(vint a, vint b) {
    return vselect_int(a < b, a, b);
}

AG_INLINE vfloat vabs(vfloat x) {
    return (vfloat)((vint)x & INT32_MAX);
}
/* x, negated where `sign` is negative. */
AG_INLINE vfloat vmul_sign(vfloat x, vfloat sign) {
    return (vfloat)((vint)x ^ ((vint)sign & INT32_MIN));
}
AG_INLINE vfloat vcopy_sign(vfloat size, vfloat sign) {
    return vmul_sign(vabs(size), sign);
}
AG_INLINE vfloat vsquare(vfloat x) {
    return x * x;
}
AG_INLINE vfloat vlerp(vfloat a, vfloat b, vfloat t) {
    return a + (b - a) * t;
}
AG_INLINE vmask vis_finite(vfloat x) {
    return vabs(x) < INFINITY;
}

AG_INLINE vfloat vsqrt(vfloat x) {
#if AG_LANES == 16
    return _mm512_sqrt_ps(x);
#elif AG_LANES == 8
    return _mm256_sqrt_ps(x);
#elif defined(__SSE2__)
    return _mm_sqrt_ps(x);
#else
    return (vfloat){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

/* 0 where rounding has made x negative. */
AG_INLINE vfloat vsafe_sqrt(vfloat x) {
    return vsqrt(vat_least(x, 0.0f));
}

AG_INLINE vfloat vfloor(vfloat x) {
#if AG_LANES == 16
    return _mm512_floor_ps(x);
#elif AG_LANES == 8
    return _mm256_floor_ps(x);
#else
    const vmask has_fraction = vabs(x) < 0x1p23f;
    const vfloat whole = vto_float(vtruncate(vkeep(has_fraction, x)));
    return vselect(has_fraction, whole - vkeep(whole > x, vfloat_of(1.0f)), x);
#endif
}

#endif
