/* Faces that lie in one another, where rounding would decide what a ray meets. docs/materials.md has the
 * rule.
 *
 * Faces that light must meet one after the other, such as a glass and its table, are moved apart here. Others
 * act as one surface: they stay, and stack.simd.c decides what a ray meets there. */
#ifndef AG_GEOMETRY_CONTACTS_CONTACTS_H
#define AG_GEOMETRY_CONTACTS_CONTACTS_H

#include "geometry/tables.h"

/* Comes before the BVH is built. It changes nothing in a geometry that has no such faces. */
bool ag_resolve_contacts(ag_geometry *geometry, const ag_notes *notes, ag_error *err);

#endif
