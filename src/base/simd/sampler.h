/* Owen-scrambled Sobol points. A number depends on the seed, the pixel, the sample's index and the
 * dimension alone, so any sample can be replayed.
 *
 * Every dimension is the two-dimensional Sobol sequence, shuffled and scrambled by its own hash, as in
 * Burley 2020, "Practical Hash-based Owen Scrambling". Each run of 2^k samples that starts at a multiple
 * of 2^k is a (0, k, 2)-net. */
#ifndef AG_BASE_SIMD_SAMPLER_H
#define AG_BASE_SIMD_SAMPLER_H

#include "base/simd/lane_vec.h"

typedef struct ag_sampler {
    vuint key;            /* Of the seed and the pixel. */
    vuint reversed_index; /* The sample's index with its bits in reverse order. */
} ag_sampler;

/* A bijection with good avalanche: the constants are from Wellons's search for 32-bit hashes. */
AG_INLINE vuint vhash(vuint x) {
    x = (x ^ (x >> 16)) * 0x21f0aaadu;
    x = (x ^ (x >> 15)) * 0x735a2d97u;
    return x ^ (x >> 15);
}

AG_INLINE vuint vreverse_bits(vuint x) {
#if AG_LANES == 4
    x = (x >> 16) | (x << 16);
    x = ((x >> 8) & 0x00ff00ffu) | ((x & 0x00ff00ffu) << 8);
    x = ((x >> 4) & 0x0f0f0f0fu) | ((x & 0x0f0f0f0fu) << 4);
    x = ((x >> 2) & 0x33333333u) | ((x & 0x33333333u) << 2);
    return ((x >> 1) & 0x55555555u) | ((x & 0x55555555u) << 1);
#else
#if AG_LANES == 8
#define AG_IN_EVERY_BLOCK(block) (vuint) _mm256_broadcastsi128_si256(block)
#define AG_LOOK_UP(table, x) (vuint) _mm256_shuffle_epi8((__m256i)(table), (__m256i)(x))
#else
#define AG_IN_EVERY_BLOCK(block) (vuint) _mm512_broadcast_i32x4(block)
#define AG_LOOK_UP(table, x) (vuint) _mm512_shuffle_epi8((__m512i)(table), (__m512i)(x))
#endif
    const __m128i bytes = _mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    const __m128i nibbles = _mm_setr_epi8(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
    const vuint table = AG_IN_EVERY_BLOCK(nibbles);
    x = AG_LOOK_UP(x, AG_IN_EVERY_BLOCK(bytes));
    return AG_LOOK_UP(table << 4, x & 0x0f0f0f0fu) | AG_LOOK_UP(table, (x >> 4) & 0x0f0f0f0fu);
#undef AG_IN_EVERY_BLOCK
#undef AG_LOOK_UP
#endif
}

/* A random permutation in which each bit depends on lower bits alone: an Owen scramble of the reversed
 * number. This is Laine and Karras's construction, in Vegdahl's form that also multiplies by the key. */
AG_INLINE vuint vscramble_upwards(vuint x, vuint key) {
    x ^= x * 0x3d20adeau;
    x = (x + key) * ((key >> 16) | 1u);
    x ^= x * 0x05526c56u;
    return x ^ (x * 0x53a22864u);
}

/* The second Sobol dimension with its bits reversed. Its generator is Pascal's triangle modulo 2, which
 * factors into five steps. */
AG_INLINE vuint vsobol_second_reversed(vuint index) {
    index ^= index >> 16;
    index ^= (index >> 8) & 0x00ff00ffu;
    index ^= (index >> 4) & 0x0f0f0f0fu;
    index ^= (index >> 2) & 0x33333333u;
    return index ^ ((index >> 1) & 0x55555555u);
}

/* The top 24 bits as a fraction in [0, 1). */
AG_INLINE vfloat vfraction(vuint bits) {
    return vto_float((vint)(bits >> 8)) * 0x1p-24f;
}

/* `stream` tells apart the sequences of one seed; each pixel has its own. */
AG_INLINE ag_sampler ag_sampler_start(uint64_t seed, vuint stream, vuint batch, vuint index) {
    const vuint seed_key = vhash(vhash(batch + (uint32_t)(seed >> 32) * 0x9e3779b9u) ^ (uint32_t)seed);
    return (ag_sampler){vhash(vhash(stream + 0x632be5abu) ^ seed_key), vreverse_bits(index)};
}

AG_INLINE vuint ag_sampler_key(const ag_sampler *sampler, vuint dimension) {
    return vhash(sampler->key + dimension * 0x9e3779b9u);
}

static inline vvec2 ag_sampler_2d(const ag_sampler *sampler, vuint dimension) {
    const vuint key = ag_sampler_key(sampler, dimension);
    const vuint index = vreverse_bits(vscramble_upwards(sampler->reversed_index, key));
    const vuint x_key = vhash(key + 1u), y_key = vhash(key + 2u);
    return (vvec2){vfraction(vreverse_bits(vscramble_upwards(index, x_key))),
                   vfraction(vreverse_bits(vscramble_upwards(vsobol_second_reversed(index), y_key)))};
}

static inline vfloat ag_sampler_1d(const ag_sampler *sampler, vuint dimension) {
    const vuint key = ag_sampler_key(sampler, dimension);
    const vuint index = vreverse_bits(vscramble_upwards(sampler->reversed_index, key));
    return vfraction(vreverse_bits(vscramble_upwards(index, vhash(key + 1u))));
}

/* A cheap number that is independent of the dimension's points, and not stratified. */
AG_INLINE vfloat ag_sampler_noise(const ag_sampler *sampler, vuint dimension) {
    return vfraction(vhash(ag_sampler_key(sampler, dimension) ^ sampler->reversed_index));
}

/* For sample `count` x index + `which` of the same sequence. `count` is a power of two. */
AG_INLINE ag_sampler ag_sampler_split(const ag_sampler *sampler, uint32_t count, uint32_t which) {
    return (ag_sampler){sampler->key, sampler->reversed_index / count | vreverse_bits(vuint_of(which))};
}

/* The same for a count of 2^bits that differs between samples. Each count has a sequence of its own, or the
 * branches of one sample would repeat other samples. */
AG_INLINE ag_sampler ag_sampler_branch(const ag_sampler *sampler, vuint bits, vuint which) {
    return (ag_sampler){sampler->key ^ vhash(bits * (sampler->key | 1u)),
                        sampler->reversed_index >> bits | vreverse_bits(which)};
}

/* Another scrambling of the same points for each number below 2^27, and none of those of ag_sampler_branch.
 */
AG_INLINE void ag_sampler_rescramble(ag_sampler *sampler, uint32_t number) {
    sampler->key ^= vhash((number + 32u) * (sampler->key | 1u));
}

#endif
