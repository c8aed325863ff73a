/* Finding all primitives that lie in one another: within each model, and between those that are placed. */
#ifndef AG_GEOMETRY_CONTACTS_SEARCH_H
#define AG_GEOMETRY_CONTACTS_SEARCH_H

#include "geometry/contacts/overlap.h"

/* Lengths are in the world. The areas of a shared primitive are sums over its placements. */
typedef struct ag_overlaps {
    ag_overlap *items;
    size_t count, capacity;
    double *material_areas;
    bool incomplete; /* The search gave up where it matters. */
} ag_overlaps;

/* False when memory runs out. Free the result either way. */
bool ag_search_overlaps(const ag_geometry *geometry, ag_overlaps *out);
void ag_overlaps_free(ag_overlaps *overlaps);

#endif
