/* Scenes with borders (scene/opacity.h). Rays do not stop at those, so the media along a segment are found
 * by tracing it again. */
#ifndef AG_INTEGRATORS_BORDERS_H
#define AG_INTEGRATORS_BORDERS_H

#include "scene/description.h"

/* A point that lies on a border, or within a round one. False if no shape is a border. */
bool ag_find_border(const ag_description *description, ag_vec3 *point);

#endif
