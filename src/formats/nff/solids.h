/* Platonic solids within the unit sphere, turned as assimp turns them. */
#ifndef AG_FORMATS_NFF_SOLIDS_H
#define AG_FORMATS_NFF_SOLIDS_H

#include "base/vec.h"

enum { AG_NFF_MAX_SOLID_SIDES = 5 };

typedef struct ag_nff_solid {
    uint32_t face_count, sides;
    ag_vec3 vertices[20];
    uint8_t faces[12][AG_NFF_MAX_SOLID_SIDES]; /* Anticlockwise from outside. */
} ag_nff_solid;

extern const ag_nff_solid ag_nff_tetrahedron, ag_nff_hexahedron, ag_nff_octahedron, ag_nff_dodecahedron;

#endif
