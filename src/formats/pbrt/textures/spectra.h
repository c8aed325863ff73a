/* Parameters as spectra and as colours. Like those of core/parameters.h, a look-up that fails gives its
 * fallback. */
#ifndef AG_FORMATS_PBRT_TEXTURES_SPECTRA_H
#define AG_FORMATS_PBRT_TEXTURES_SPECTRA_H

#include "base/spectrum.h"
#include "formats/pbrt/core/parameters.h"

typedef enum ag_pbrt_spectrum_use {
    AG_PBRT_ALBEDO,    /* A reflectance, from 0 to 1. */
    AG_PBRT_UNBOUNDED, /* Such as an index of refraction or a coefficient of absorption. */
    AG_PBRT_ILLUMINANT /* An rgb keeps its size; any other spectrum gets a luminance of 1. */
} ag_pbrt_spectrum_use;

/* An rgb, xyz, blackbody or spectrum, in linear sRGB. No channel is negative. */
ag_rgb ag_pbrt_color(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use, ag_rgb fallback);

/* The same parameter by wavelength, as an albedo or unbounded. An rgb becomes the smooth spectrum that pbrt
 * makes of it. False if it is absent or a texture, or on failure. ag_reflectance_color turns what is worked
 * out from it, such as a metal's reflectance, into a colour. */
bool ag_pbrt_spectrum(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use, ag_spectrum *out);

/* Such as "metal-Cu-eta". False for a name that pbrt lacks. */
bool ag_pbrt_named_spectrum(const char *name, ag_spectrum *out);

#endif
