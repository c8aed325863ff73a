/* How far a scene's shapes reach in given directions: its support function. */
#ifndef AG_SCENE_EXTENT_H
#define AG_SCENE_EXTENT_H

#include "scene/description.h"

enum { AG_EXTENT_DIRECTIONS = 6 };

/* The largest dot product of each direction with a point of an instance, before displacement; -INFINITY if
 * there is none. Where instancing makes the points too many, it takes the meshes' boxes. False when memory
 * runs out. */
bool ag_description_extents(const ag_description *description, const ag_vec3 directions[AG_EXTENT_DIRECTIONS],
                            float extents[AG_EXTENT_DIRECTIONS]);

#endif
