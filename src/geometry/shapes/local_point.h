/* The steps from a hit to a surface point. */
#ifndef AG_GEOMETRY_SHAPES_LOCAL_POINT_H
#define AG_GEOMETRY_SHAPES_LOCAL_POINT_H

#include "geometry/shapes/relief.h"
#include "geometry/tables.h"
#include "geometry/trace.h"

typedef struct ag_local_point { /* In the space of its model or shape. Its normals have any length. */
    vvec3 position;
    vvec3 magnitude; /* A bound on the coordinates that the position was computed from. */
    vfloat sliver;   /* From ag_sliver_error: over the length of `normal`, it is a distance in any space. */
    vvec3 normal, shading_normal, tangent;
    vfloat bitangent_sign;
    vvec2 uv, second_uv;
    vrgb color;
    vfloat alpha;
    vuint part;
    ag_chart chart; /* Only of polygons, in a scene that has a relief. */
} ag_local_point;

/* `record` indexes the faces, or the shapes in the lanes of `patches`. Fills every lane. */
void ag_point_on_polygon(const ag_geometry *geometry, const ag_hits *hits, vuint record, vmask faces,
                         vmask patches, ag_local_point *out);

/* `record` indexes the shapes. Each fills the active lanes alone. */
void ag_point_on_sphere(const ag_geometry *geometry, const ag_hits *hits, vuint record, vmask active,
                        ag_local_point *out);
void ag_point_on_cone(const ag_geometry *geometry, const ag_hits *hits, vuint record, vmask active,
                      ag_local_point *out);

#endif
