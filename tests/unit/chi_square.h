/* Pearson's chi-square test that a sampler of directions draws what its pdf says.
 *
 * The bins and the quadrature adapt to the density, so narrow lobes, small lights and sharp edges need no
 * set-up. The seed is fixed. */
#ifndef AG_TESTS_CHI_SQUARE_H
#define AG_TESTS_CHI_SQUARE_H

#include "base/simd/lane_vec.h"

typedef struct direction_sampler {
    const void *context;
    /* Turns u, in [0, 1)^3, into unit directions. Returns the lanes that drew one from pdf_w: leave out
     * failures and deltas, and let pdf_w integrate to less than 1 by their share. */
    vmask (*sample)(const void *context, const vvec3 *u, vvec3 *direction);
    /* Per solid angle. It is asked about the whole sphere. */
    vfloat (*pdf_w)(const void *context, const vvec3 *direction);
    uint32_t sample_count; /* 0 means 40,000. */
} direction_sampler;

/* A right sampler fails about once in 10^5 tests. Prints the reason when it returns false. */
bool chi_square_accepts(const direction_sampler *sampler);

/* Fails the running cmocka test, naming the case as printf would, unless chi_square_accepts. */
void assert_samples_follow_pdf(const direction_sampler *sampler, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Independent uniform numbers in [0, 1)^3: a different point in each lane, and for each `packet`. */
vvec3 random_points(uint32_t packet);

#endif
