/* Meshes for pbrt's quadrics, which are all curves that turn about the z axis. */
#ifndef AG_FORMATS_PBRT_SHAPES_REVOLUTION_H
#define AG_FORMATS_PBRT_SHAPES_REVOLUTION_H

#include "base/dvec.h"
#include "base/memory.h"
#include "scene/mesh.h"

typedef enum ag_meridian {
    AG_MERIDIAN_LINE,    /* From `start` to `end`. */
    AG_MERIDIAN_CIRCLE,  /* The unit circle from start.z to end.z, at a steady angle. */
    AG_MERIDIAN_PARABOLA /* r^2 = z / end.z, from start.z to end.z. */
} ag_meridian;

/* u follows the turn, from +x towards +y, and v the meridian. The front is dP/du x dP/dv. */
typedef struct ag_revolution {
    ag_meridian meridian;
    ag_dvec3 start, end;
    double turns;   /* Above 0, and at most 1. */
    bool needs_uvs; /* Without them, fewer triangles may do. */
} ag_revolution;

/* Triangles in the arena with the surface's area and its exact normals. False when memory runs out. */
bool ag_revolve(const ag_revolution *surface, ag_mesh *mesh, ag_arena *arena);

#endif
