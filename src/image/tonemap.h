/* From radiance to what a display shows. */
#ifndef AG_IMAGE_TONEMAP_H
#define AG_IMAGE_TONEMAP_H

#include "base/error.h"
#include "base/vec.h"

typedef enum ag_tone_curve {
    AG_TONE_CLAMP,    /* Clamp, then sRGB. */
    AG_TONE_REINHARD, /* L / (1 + L) on luminance. */
    AG_TONE_ACES,     /* Narkowicz's fit. */
    AG_TONE_HABLE,    /* The filmic curve of Uncharted 2. */
    AG_TONE_RAW,      /* Clamp only: the pixels already are display values. */
    AG_TONE_CURVE_COUNT
} ag_tone_curve;

typedef struct ag_tonemap { /* {0} is the default. */
    ag_tone_curve curve;
    float exposure; /* In stops. */
} ag_tonemap;

/* The error gives the nearest name or the list. */
bool ag_tone_curve_named(const char *name, ag_tone_curve *out, ag_error *err);

/* Gives encoded display values in [0, 1]. */
ag_rgb ag_tonemap_apply(ag_tonemap tonemap, ag_rgb radiance);

#endif
