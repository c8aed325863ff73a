/* Colour spaces and spectra. */
#ifndef AG_BASE_COLOR_H
#define AG_BASE_COLOR_H

#include "base/vec.h"

/* The sRGB transfer function, IEC 61966-2-1. Neither direction clamps. */
float ag_srgb_to_linear(float encoded);
float ag_linear_to_srgb(float linear);

static inline float ag_luminance(ag_rgb color) {
    return 0.2126729f * color.r + 0.7151522f * color.g + 0.0721750f * color.b;
}

/* With no adaptation and no clamp: (0.95047, 1, 1.08883) is white. */
ag_rgb ag_xyz_to_rgb(ag_vec3 xyz);

enum { AG_CIE_FIRST_NM = 360, AG_CIE_LAST_NM = 830, AG_CIE_STEP_NM = 5 };

/* Linear between the tables' rows, and 0 outside them. */
ag_vec3 ag_cie_observer(float nanometres); /* The 1931 2-degree colour matching functions. */
float ag_cie_d65(float nanometres);        /* Relative power: 1 at 560 nm. */

#define AG_SECOND_RADIATION_CONSTANT 1.438776877e7 /* h c / k, in nm K. */

/* The colour of a black body, with negative channels made 0 and the largest 1. Black unless kelvin > 0. */
ag_rgb ag_black_body(float kelvin);

#endif
