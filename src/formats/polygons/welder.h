/* Numbering the different combinations of indices that corners have. The first at each point takes the
 * point's number, so a mesh without seams needs no hashing. The others follow the points. */
#ifndef AG_FORMATS_POLYGONS_WELDER_H
#define AG_FORMATS_POLYGONS_WELDER_H

#include "formats/polygons/soup.h"

typedef struct ag_corner {
    uint32_t indices[AG_CORNER_INDEX_COUNT];
} ag_corner;

typedef struct ag_welder {
    AG_LIST(ag_corner) vertices; /* A point that no corner has used has AG_NO_INDEX throughout. */
    size_t point_count;
    uint32_t *slots; /* Open addressing, of the vertices past the points. 0 is free. */
    size_t slot_count;
} ag_welder;

/* False, or AG_NO_INDEX, when memory runs out. Free the welder either way. */
bool ag_welder_start(ag_welder *welder, size_t point_count);
uint32_t ag_weld(ag_welder *welder, const ag_corner *corner);
void ag_welder_free(ag_welder *welder);

#endif
