/* The lens files of the `realistic` camera. */
#ifndef AG_FORMATS_PBRT_VIEW_LENS_H
#define AG_FORMATS_PBRT_VIEW_LENS_H

#include "base/error.h"

typedef struct ag_pbrt_lens { /* For rays near the axis, in millimetres. */
    double focal_length;
    double pupil_radius; /* Of the widest parallel beam that passes. */
} ag_pbrt_lens;

/* `aperture` is the diameter of the stop, unless the file's is smaller. */
bool ag_pbrt_read_lens(const char *path, double aperture, ag_pbrt_lens *lens, ag_error *err);

#endif
