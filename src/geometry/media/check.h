/* Each surface alone decides what lies on its two sides, so an object inside a body must name the body's
 * medium. One that does not is rendered without a word as if it were dry. */
#ifndef AG_GEOMETRY_MEDIA_CHECK_H
#define AG_GEOMETRY_MEDIA_CHECK_H

#include "geometry/geometry.h"

/* Warns once if a bounded number of rays finds such objects, and then sets *is_found. In a description that
 * keeps media, only absorption counts. False when memory runs out. */
typedef bool ag_check_media_function(const ag_geometry *geometry, const ag_notes *notes, bool *is_found);
ag_check_media_function ag_check_media;

#endif
