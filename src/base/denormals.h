/* Denormal numbers are slow on many CPUs and too small to matter, so integrators run without them. */
#ifndef AG_BASE_DENORMALS_H
#define AG_BASE_DENORMALS_H

#include <stdint.h>

#if defined(__x86_64__)
#include <xmmintrin.h>

enum { AG_FLUSH_DENORMALS = 0x8040 }; /* MXCSR's flush-to-zero and denormals-are-zero. */

static inline uint64_t ag_float_mode(void) {
    return _mm_getcsr();
}
static inline void ag_set_float_mode(uint64_t mode) {
    _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
enum { AG_FLUSH_DENORMALS = 1 << 24 }; /* FPCR.FZ */

static inline uint64_t ag_float_mode(void) {
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
static inline void ag_set_float_mode(uint64_t mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
#else
enum { AG_FLUSH_DENORMALS = 0 };

static inline uint64_t ag_float_mode(void) {
    return 0;
}
static inline void ag_set_float_mode(uint64_t mode) {
    (void)mode;
}
#endif

/* Returns the mode before, for ag_set_float_mode. */
static inline uint64_t ag_flush_denormals(void) {
    const uint64_t mode = ag_float_mode();
    ag_set_float_mode(mode | AG_FLUSH_DENORMALS);
    return mode;
}

#endif
