/* A scene's shapes as a limited number of plain triangles, for a viewer to draw. */
#ifndef AG_ANALYSIS_PATHS_OUTLINE_H
#define AG_ANALYSIS_PATHS_OUTLINE_H

#include "scene/description.h"

typedef struct ag_outline { /* {0} is empty. */
    ag_vec3 *corners;       /* Three for each triangle, anticlockwise from the front. Release with free(). */
    size_t triangle_count, capacity;
    bool is_simplified;
} ag_outline;

/* Fills an empty outline, in world space. False when memory runs out. */
bool ag_outline_build(ag_outline *outline, const ag_description *description, uint32_t max_triangles);

#endif
