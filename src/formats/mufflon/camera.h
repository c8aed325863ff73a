/* A member of "cameras", in one frame. */
#ifndef AG_FORMATS_MUFFLON_CAMERA_H
#define AG_FORMATS_MUFFLON_CAMERA_H

#include "base/io/json.h"
#include "scene/view.h"

bool ag_mufflon_camera(ag_json camera, uint32_t frame, ag_dvec3 origin, ag_view *out, ag_error *err);

#endif
