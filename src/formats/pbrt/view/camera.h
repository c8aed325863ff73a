/* The Camera directive. */
#ifndef AG_FORMATS_PBRT_VIEW_CAMERA_H
#define AG_FORMATS_PBRT_VIEW_CAMERA_H

#include "formats/pbrt/core/parameters.h"

/* For a description that has its size. Sets its view and `up`, and multiplies the loader's exposure. */
bool ag_pbrt_read_camera(ag_pbrt_params *params, float film_diagonal_mm);

#endif
