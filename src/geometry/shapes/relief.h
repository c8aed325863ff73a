/* The shading normals that a material's ag_relief gives. */
#ifndef AG_GEOMETRY_SHAPES_RELIEF_H
#define AG_GEOMETRY_SHAPES_RELIEF_H

#include "scene/material.h"
#include "scene/surface.h"

typedef struct ag_chart { /* How the texture coordinates lie on a face. */
    vvec3 by_u, by_v;     /* dP/du and dP/dv; not finite where the coordinates span no area. */
    vmask faces;          /* The other lanes hold nothing. */
    vmask smooth_triangles;
} ag_chart;

/* Takes a chart in world space. Changes only the shading normals, of the faces that have a relief. */
void ag_apply_relief(const ag_material *materials, const ag_chart *chart, ag_surface *surface);

#endif
