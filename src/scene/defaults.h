/* What a scene needs to show anything, for files that leave it out. */
#ifndef AG_SCENE_DEFAULTS_H
#define AG_SCENE_DEFAULTS_H

#include "base/error.h"
#include "scene/description.h"

/* Around every instance, before displacement. Empty if there is none. False when memory runs out. */
bool ag_description_bounds(const ag_description *description, ag_box *bounds);

/* Adds a resolution, a camera that frames the bounds at that resolution, and a sky, each only where it is
 * missing. The camera and the sky get one note each. */
bool ag_description_add_defaults(ag_description *description, const ag_notes *notes, ag_error *err);

/* The first two of those, for a loader that places things relative to the camera. */
bool ag_description_add_default_view(ag_description *description, const ag_notes *notes, ag_error *err);

/* Shines over the left shoulder of the description's camera. */
ag_light ag_default_sun(const ag_description *description);

#endif
