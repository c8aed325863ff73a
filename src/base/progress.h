/* The progress of work whose pace is even. */
#ifndef AG_BASE_PROGRESS_H
#define AG_BASE_PROGRESS_H

#include <argali/render.h>

static inline ag_progress ag_progress_at(double fraction, double seconds, double samples_per_pixel) {
    return (ag_progress){.samples_per_pixel = samples_per_pixel,
                         .fraction = fraction,
                         .seconds = seconds,
                         .seconds_left = fraction > 0.0 ? seconds / fraction - seconds : -1.0,
                         .error = -1.0};
}

#endif
