/* All that Argali keeps of a medium. */
#ifndef AG_FORMATS_PBRT_MATERIALS_MEDIA_H
#define AG_FORMATS_PBRT_MATERIALS_MEDIA_H

#include "formats/pbrt/core/parameters.h"

/* NULL is vacuum. */
ag_rgb ag_pbrt_absorption_of(const ag_pbrt_medium *medium);

#endif
