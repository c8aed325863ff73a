/* What a scene needs to show anything, for files that leave it out. */
#ifndef AG_SCENE_DEFAULTS_H
#define AG_SCENE_DEFAULTS_H

#include "scene/builder.h"

/* Around every instance, before displacement. Empty if there is none. False when memory runs out. */
bool ag_description_bounds(const ag_description *description, ag_box *bounds);

/* Adds a resolution, a camera that frames the bounds at that resolution, and a sky, each only where it is
 * missing. The camera and the sky get one note each. */
bool ag_builder_add_defaults(ag_builder *builder, const ag_notes *notes, ag_error *err);

/* The first two of those, for a loader that places things relative to the camera. */
bool ag_builder_add_default_view(ag_builder *builder, const ag_notes *notes, ag_error *err);

/* The last, with a sun. The camera sees `backdrop` in place of the sky, unless that is NULL. It is lent. */
bool ag_builder_add_default_sky(ag_builder *builder, const ag_rgb *backdrop, const ag_notes *notes,
                                ag_error *err);

#endif
