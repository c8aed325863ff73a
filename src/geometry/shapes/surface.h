/* From a hit to the point on that one primitive, whatever else lies there. */
#ifndef AG_GEOMETRY_SHAPES_SURFACE_H
#define AG_GEOMETRY_SHAPES_SURFACE_H

#include "geometry/trace.h"

/* As ag_geometry_surface. `rays` is NULL for a hit that may yet be a hole, whose position is not needed. */
void ag_surface_of_hit(const ag_geometry *geometry, const ag_rays *rays, const ag_hits *hits, vmask active,
                       ag_surface *out);

/* The index of a face, or the number of faces plus that of a shape. */
vuint ag_primitive_of_hit(const ag_geometry *geometry, const ag_hits *hits, vmask active);

#endif
