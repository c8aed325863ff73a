/* Scenes in which the ends of a segment do not tell its media, so that it is traced again: those with borders
 * (scene/opacity.h), and those that keep media and have objects inside an absorbing body. */
#ifndef AG_INTEGRATORS_BORDERS_H
#define AG_INTEGRATORS_BORDERS_H

#include "scene/description.h"

/* A point that lies on a surface that parts media, or within a round one. False if there is none. */
bool ag_find_border(const ag_description *description, ag_vec3 *point);

#endif
