/* Displacement of a mesh's vertices, after its edges are cut short. */
#ifndef AG_FORMATS_PBRT_SHAPES_DISPLACE_H
#define AG_FORMATS_PBRT_SHAPES_DISPLACE_H

#include "base/dtransform.h"
#include "base/memory.h"
#include "scene/mesh.h"

typedef struct ag_height_field {
    ag_input height;        /* Along the normal, in object space. */
    ag_dtransform to_world; /* Where edges are measured. */
    double edge_length;     /* Above 0. It is raised as far as the budget needs. */
    uint32_t budget;        /* Of added triangles. */
} ag_height_field;

/* Replaces a valid mesh that has faces and texture coordinates by triangles in the arena, with new normals on
 * the side of their winding. False when memory runs out. */
bool ag_displace_mesh(ag_mesh *mesh, ag_height_field *relief, ag_arena *arena);

#endif
