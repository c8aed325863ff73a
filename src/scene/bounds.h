/* Boxes around meshes, and the limit on how far a scene may reach. */
#ifndef AG_SCENE_BOUNDS_H
#define AG_SCENE_BOUNDS_H

#include "base/error.h"
#include "scene/mesh.h"

/* Around the shapes of each mesh, in object space and before displacement. The caller frees the result. NULL
 * when memory runs out. */
ag_box *ag_bounds_of_meshes(const ag_mesh *meshes, uint32_t count);

/* Whether geometry in this box, which may be empty, is within AG_MAX_COORDINATE. */
bool ag_check_reach(ag_box bounds, const char *file, ag_error *err);

#endif
