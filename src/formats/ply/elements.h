/* What the elements of a PLY file mean: vertices, faces and strips of triangles. */
#ifndef AG_FORMATS_PLY_ELEMENTS_H
#define AG_FORMATS_PLY_ELEMENTS_H

#include "formats/ply/values.h"
#include "formats/polygons/soup.h"

/* Reads all that the header promises. Its error is that of `values`. */
bool ag_ply_read_elements(const ag_ply_header *header, ag_ply_values *values, const ag_notes *notes,
                          ag_soup *out);

#endif
