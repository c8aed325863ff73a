/* A conductor's index and extinction in each channel. */
#ifndef AG_FORMATS_PBRT_MATERIALS_METALS_H
#define AG_FORMATS_PBRT_MATERIALS_METALS_H

#include "formats/pbrt/materials/material.h"

typedef struct ag_pbrt_metal_names {
    const char *index, *extinction;                 /* Of the parameters. */
    const char *default_index, *default_extinction; /* Of pbrt's spectra. */
} ag_pbrt_metal_names;

/* Sets AG_METAL_INDEX and AG_METAL_EXTINCTION among a conductor's inputs, from those parameters or from
 * `reflectance`. The metal will lie under a medium of index `outer`. */
void ag_pbrt_read_metal(ag_pbrt_params *params, const ag_pbrt_metal_names *names, float outer, ag_input *out);

#endif
