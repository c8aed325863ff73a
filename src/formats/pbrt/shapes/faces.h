/* pbrt's rules for the front of a face and for missing texture coordinates. */
#ifndef AG_FORMATS_PBRT_SHAPES_FACES_H
#define AG_FORMATS_PBRT_SHAPES_FACES_H

#include "base/memory.h"
#include "scene/mesh.h"

/* Winds each face of a valid mesh so that its front is the side of its vertices' normals, if they have any,
 * or the other side if `is_reversed`. If it needs texture coordinates and has none, each face gets vertices
 * of its own, with (0, 0), (1, 0), (1, 1) and a quad's (0, 1). Arrays that change are copied to the arena.
 * False when memory runs out. */
bool ag_pbrt_finish_faces(ag_mesh *mesh, bool needs_uvs, bool is_reversed, ag_arena *arena);

#endif
