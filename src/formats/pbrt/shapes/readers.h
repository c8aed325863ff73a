/* The readers of each type of shape, and what they share. Each does what ag_pbrt_read_shape does. */
#ifndef AG_FORMATS_PBRT_SHAPES_READERS_H
#define AG_FORMATS_PBRT_SHAPES_READERS_H

#include "base/limits.h"
#include "formats/pbrt/shapes/ply_files.h"
#include "formats/pbrt/shapes/shapes.h"

struct ag_pbrt_shape_cache {
    ag_pbrt_ply_files plys;
    /* The rest is of the description in hand. */
    ag_name_map mesh_keys; /* To indices in `meshes`. */
    AG_LIST(ag_mesh) meshes;
    uint32_t budget, quadric_budget; /* The triangles that may still be made. */
};

/* Shapes that come to the same mesh share its arrays. `key` tells all that the mesh depends on. */
bool ag_pbrt_recall_mesh(const ag_pbrt_params *params, const char *key, ag_mesh *out);
bool ag_pbrt_remember_mesh(const ag_pbrt_params *params, const char *key, const ag_mesh *mesh);

bool ag_pbrt_read_trianglemesh(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_bilinearmesh(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_loopsubdiv(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_heightfield(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_plymesh(ag_pbrt_params *params, ag_pbrt_shape *shape);

bool ag_pbrt_read_sphere(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_disk(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_cylinder(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_cone(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_paraboloid(ag_pbrt_params *params, ag_pbrt_shape *shape);
bool ag_pbrt_read_hyperboloid(ag_pbrt_params *params, ag_pbrt_shape *shape);

bool ag_pbrt_read_curve(ag_pbrt_params *params, ag_pbrt_shape *shape);

#endif
