/* The Film and PixelFilter directives. */
#ifndef AG_FORMATS_PBRT_VIEW_FILM_H
#define AG_FORMATS_PBRT_VIEW_FILM_H

#include "formats/pbrt/core/parameters.h"

/* Sets the description's size, default crop and white balance, and the loader's exposure. */
bool ag_pbrt_read_film(ag_pbrt_params *params);
/* Only the crop, which pbrt-v3 may give to its Integrator. */
bool ag_pbrt_read_crop(ag_pbrt_params *params);
/* Sets the description's default filter. */
bool ag_pbrt_read_filter(ag_pbrt_params *params);

#endif
