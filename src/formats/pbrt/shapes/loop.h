/* Loop's subdivision surfaces. */
#ifndef AG_FORMATS_PBRT_SHAPES_LOOP_H
#define AG_FORMATS_PBRT_SHAPES_LOOP_H

#include "base/memory.h"
#include "scene/mesh.h"

/* Replaces a valid mesh of bare triangles by one of 4^levels as many, in the arena, with the positions and
 * normals of the limit surface. As in pbrt, the normals point out of the triangles' BACKS. False when memory
 * runs out. */
bool ag_loop_subdivide(ag_mesh *mesh, uint32_t levels, ag_arena *arena);

#endif
