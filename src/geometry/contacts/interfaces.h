/* The materials of surfaces where two bodies meet: one body's, with another medium in front. */
#ifndef AG_GEOMETRY_CONTACTS_INTERFACES_H
#define AG_GEOMETRY_CONTACTS_INTERFACES_H

#include "geometry/tables.h"

/* `material` itself if it has that medium in front already, or if no two faces called for the pair. */
uint32_t ag_interface_material(const ag_geometry *geometry, uint32_t material, const ag_medium *outside);

#endif
