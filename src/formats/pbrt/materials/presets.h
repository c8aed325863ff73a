/* The measured media that a scene can name. */
#ifndef AG_FORMATS_PBRT_MATERIALS_PRESETS_H
#define AG_FORMATS_PBRT_MATERIALS_PRESETS_H

#include "formats/pbrt/core/parameters.h"

typedef struct ag_pbrt_coefficients {
    ag_rgb absorption, scattering; /* Per unit of length. */
} ag_pbrt_coefficients;

/* The medium that the string `parameter` names, or NULL. An unknown name draws a warning. */
const ag_pbrt_coefficients *ag_pbrt_read_preset(ag_pbrt_params *params, const char *parameter);
const ag_pbrt_coefficients *ag_pbrt_whole_milk(void);

#endif
