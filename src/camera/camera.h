/* A view fitted to an image. Film positions are in pixels of the whole frame, from its top left corner. */
#ifndef AG_CAMERA_CAMERA_H
#define AG_CAMERA_CAMERA_H

#include "scene/view.h"

#include <stdint.h>

typedef struct ag_camera {
    ag_view view;
    uint32_t width, height;
    ag_vec2 pixel_size; /* On the plane at distance 1; a length if orthographic; an angle in a panorama. */
    ag_vec2 half_gate;  /* In pixels: the film is black further than this from its centre. */
} ag_camera;

ag_camera ag_camera_fit(const ag_view *view, uint32_t width, uint32_t height);

#endif
