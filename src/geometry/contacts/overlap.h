/* Whether two primitives lie in one another, and where. */
#ifndef AG_GEOMETRY_CONTACTS_OVERLAP_H
#define AG_GEOMETRY_CONTACTS_OVERLAP_H

#include "geometry/contacts/primitive.h"

typedef struct ag_overlap_side {
    uint32_t primitive;
    float area, covered; /* All of it, and what the other covers. */
    ag_stretch stretch;
    ag_region region; /* It holds what is covered. */
} ag_overlap_side;

typedef struct ag_overlap {
    ag_overlap_side sides[2];
    float error;   /* The sum of theirs, and as much of their meshes' rounding as lies between them. */
    bool is_exact; /* A ray that clears either one clears both. */
    bool opposed;  /* They lie back to back. */
} ag_overlap;

/* False if they only cross, or meet along an edge. */
bool ag_find_overlap(const ag_geometry *geometry, const ag_placed *a, const ag_placed *b, ag_overlap *out);

#endif
