/* A member of "lights", in one frame. */
#ifndef AG_FORMATS_MUFFLON_LIGHT_H
#define AG_FORMATS_MUFFLON_LIGHT_H

#include "formats/mufflon/assets.h"
#include "scene/light.h"

/* A light of an unknown type draws a warning and leaves out->name NULL. */
bool ag_mufflon_light(ag_json light, uint32_t frame, ag_dvec3 origin, ag_mufflon_assets *assets,
                      ag_light *out, ag_error *err);

#endif
