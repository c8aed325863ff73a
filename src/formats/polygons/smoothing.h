/* Normals for smoothing groups. */
#ifndef AG_FORMATS_POLYGONS_SMOOTHING_H
#define AG_FORMATS_POLYGONS_SMOOTHING_H

#include "formats/polygons/soup.h"

/* Gives each corner of a smoothing group that has no normal the mean of those of the group's faces at its
 * point, weighted by their angles there (Thürmer and Wüthrich 1998). Normals that the soup has must be
 * indexed by corner. False when memory runs out. */
bool ag_soup_smooth(ag_soup *soup);

#endif
