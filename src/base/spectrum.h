/* Spectra, and the colours that stand for them. */
#ifndef AG_BASE_SPECTRUM_H
#define AG_BASE_SPECTRUM_H

#include "base/color.h"

#include <stddef.h>

enum { AG_SPECTRUM_SIZE = AG_CIE_LAST_NM - AG_CIE_FIRST_NM + 1 };

typedef struct ag_spectrum {
    float at[AG_SPECTRUM_SIZE]; /* Item i is at AG_CIE_FIRST_NM + i nanometres. */
} ag_spectrum;

void ag_spectrum_fill(ag_spectrum *out, float value);
/* `pairs` holds `count` times a wavelength in nm and a value. Wavelengths must increase. The spectrum is
 * linear between them, and 0 outside. */
void ag_spectrum_of_pairs(ag_spectrum *out, const float *pairs, size_t count);
/* Planck's law, with 1 at its peak, wherever that lies. 0 unless kelvin > 0. */
void ag_spectrum_of_black_body(ag_spectrum *out, float kelvin);
/* A smooth spectrum within [0, 1], whose ag_reflectance_color is `color` clamped to that range. */
void ag_spectrum_of_reflectance(ag_spectrum *out, ag_rgb color);

float ag_spectrum_at(const ag_spectrum *spectrum, float nanometres); /* The nearest item. */

/* Both are linear sRGB, with negative channels for a colour beyond its gamut. */
/* Of a surface with this reflectance, under D65. A constant c gives the grey c. */
ag_rgb ag_reflectance_color(const ag_spectrum *reflectance);
/* Of a light with this power, at a luminance of 1. Black if it has no luminance. */
ag_rgb ag_light_color(const ag_spectrum *power);

#endif
