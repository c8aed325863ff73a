/* Where a camera stands and what it sees. src/camera turns it into rays. */
#ifndef AG_SCENE_VIEW_H
#define AG_SCENE_VIEW_H

#include "base/vec.h"

typedef enum ag_projection { AG_PROJECTION_PERSPECTIVE, AG_PROJECTION_ORTHOGRAPHIC } ag_projection;

typedef enum ag_framing {
    AG_FRAMING_HEIGHT,        /* half_height spans the image, pixels are square, half_width is unused. */
    AG_FRAMING_PIXEL_CENTRES, /* The same, but between the centres of the top and bottom rows. */
    AG_FRAMING_STRETCH,       /* half_width and half_height span the image, whatever its shape. */
    AG_FRAMING_LETTERBOX      /* Pixels are square, and the image is black outside the two extents. */
} ag_framing;

typedef struct ag_view {
    const char *name;
    ag_projection projection;
    ag_framing framing;
    ag_vec3 position;
    ag_vec3 right, up, forward;    /* Orthonormal, of either handedness. */
    float half_width, half_height; /* Tangents of half angles; lengths if orthographic. */
    float lens_radius;             /* 0 is a pinhole. */
    float focus_distance;          /* Along forward. */
    float near, far;               /* Planes along forward that clip camera rays; 0 and INFINITY for none. */
} ag_view;

#endif
