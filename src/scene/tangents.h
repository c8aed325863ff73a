/* Smooth tangents for a mesh that has none. */
#ifndef AG_SCENE_TANGENTS_H
#define AG_SCENE_TANGENTS_H

#include "base/memory.h"
#include "scene/mesh.h"

/* Gives a valid mesh the tangents that its rule asks for, if any. A vertex on a seam where the texture is
 * mirrored becomes two, so other arrays may be replaced by copies in the arena. False if memory runs out. */
bool ag_mesh_derive_tangents(ag_mesh *mesh, ag_arena *arena);

#endif
