/* Many files cut every quad into triangles. Sampling the two halves of a parallelogram as one source saves a
 * choice, and spreads the samples more evenly. */
#ifndef AG_LIGHTS_KINDS_QUAD_MERGE_H
#define AG_LIGHTS_KINDS_QUAD_MERGE_H

#include "scene/emitter.h"

typedef struct ag_merged_quad {
    ag_emitter whole;
    float deviation; /* How far rounding has put the fourth corner from the parallelogram's. */
} ag_merged_quad;

/* False unless both are triangles that together emit as a parallelogram does. */
bool ag_merge_into_quad(const ag_emitter *first, const ag_emitter *second, bool textured,
                        ag_merged_quad *quad);

#endif
