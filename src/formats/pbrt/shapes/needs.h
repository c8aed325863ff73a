/* What a material asks of the shape that has it. */
#ifndef AG_FORMATS_PBRT_SHAPES_NEEDS_H
#define AG_FORMATS_PBRT_SHAPES_NEEDS_H

#include "scene/material.h"

bool ag_needs_tangents(const ag_material *material); /* For a normal map, or for anisotropy. */
bool ag_needs_uvs(const ag_material *material);      /* For a texture, or to find tangents. */

#endif
