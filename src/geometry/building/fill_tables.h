/* From a description to a geometry's tables. */
#ifndef AG_GEOMETRY_BUILDING_FILL_TABLES_H
#define AG_GEOMETRY_BUILDING_FILL_TABLES_H

#include "geometry/tables.h"

/* Fills the tables and the bounds from geometry->description. */
bool ag_geometry_fill_tables(ag_geometry *geometry, ag_error *err);

#endif
