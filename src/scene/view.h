/* Where a camera stands and what it sees. src/camera turns it into rays. */
#ifndef AG_SCENE_VIEW_H
#define AG_SCENE_VIEW_H

#include "base/vec.h"

typedef enum ag_projection {
    AG_PROJECTION_PERSPECTIVE,
    AG_PROJECTION_ORTHOGRAPHIC,
    /* Panoramas fill the image with all directions, and have `forward` in the middle. They have no lens and
     * clip nothing, and their half extents only tell how fine the geometry should be. */
    AG_PROJECTION_EQUIRECTANGULAR,
    AG_PROJECTION_EQUAL_AREA, /* As in base/simd/equal_area.h. */
    AG_PROJECTION_COUNT
} ag_projection;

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
    ag_vec2 shift;                 /* Of the picture's middle from the axis, in the half extents' units. */
    float skew;                    /* How far the picture's columns lean to the right, for each unit up. */
} ag_view;

static inline bool ag_is_off_axis(const ag_view *view) {
    return view->shift.x != 0.0f || view->shift.y != 0.0f || view->skew != 0.0f;
}

static inline bool ag_is_panorama(const ag_view *view) {
    return view->projection >= AG_PROJECTION_EQUIRECTANGULAR;
}

#endif
