/* Cuts a mesh's faces into triangles. A quad that needs no cut stays a quad. */
#ifndef AG_GEOMETRY_TESSELLATION_SUBDIVIDE_H
#define AG_GEOMETRY_TESSELLATION_SUBDIVIDE_H

#include "geometry/tessellation/edge_metric.h"
#include "geometry/tessellation/fine_mesh.h"

enum { AG_MAX_EDGE_SEGMENTS = 2048 };

#define AG_SUBDIVISION_OUT_OF_MEMORY UINT64_MAX

/* Both return how many triangles the cuts add, or the value above. With `out` NULL they only count. */

/* Every edge gets the same number of segments. */
uint64_t ag_subdivide_uniformly(const ag_mesh *mesh, uint32_t segments, ag_fine_mesh *out);
/* Halves edges while the metric asks for it. Gives up once it has added more than `limit`. */
uint64_t ag_subdivide_adaptively(const ag_mesh *mesh, const ag_edge_metric *metric, float splits_per_pixel,
                                 uint64_t limit, ag_fine_mesh *out);

#endif
