/* The Option directive, which sets what pbrt's command line could. */
#ifndef AG_FORMATS_PBRT_OPTION_H
#define AG_FORMATS_PBRT_OPTION_H

#include "formats/pbrt/core/parameters.h"

/* None is followed. One that is unknown, or that would change the picture, draws a warning. */
void ag_pbrt_read_option(const ag_pbrt_params *params);

#endif
