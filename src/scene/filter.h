/* How a pixel weighs the film around its centre: by the product of one function of x and of y, in pixels. */
#ifndef AG_SCENE_FILTER_H
#define AG_SCENE_FILTER_H

#include "base/error.h"
#include "base/vec.h"

enum { AG_MAX_FILTER_RADIUS = 32 };

typedef enum ag_filter_kind {
    AG_FILTER_BOX,              /* The pixel itself, whatever the radius. */
    AG_FILTER_GAUSSIAN,         /* Of deviation 1/2. */
    AG_FILTER_BLACKMAN_HARRIS,  /* Of radius 3/2. */
    AG_FILTER_TRIANGLE,         /* radius - |x| */
    AG_FILTER_MITCHELL,         /* The shape is B and C. */
    AG_FILTER_RECTANGLE,        /* A box of any radius. */
    AG_FILTER_LOWERED_GAUSSIAN, /* Less its value at the radius. The shape is its deviation. */
    AG_FILTER_LANCZOS           /* sinc(x) sinc(x / shape) */
} ag_filter_kind;

typedef struct ag_pixel_filter { /* {0} is the box. */
    ag_filter_kind kind;
    float radii[2]; /* Across and down. The filter is 0 beyond. */
    float shape[2];
} ag_pixel_filter;

/* One of those that a render's options can name. */
bool ag_filter_named(const char *name, ag_pixel_filter *filter, ag_error *err);

typedef struct ag_filter_text {
    char text[96];
} ag_filter_text;

/* Its name if it has one, and otherwise its kind and numbers. */
ag_filter_text ag_filter_describe(const ag_pixel_filter *filter);

#endif
