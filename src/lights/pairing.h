/* Many files cut every quad into triangles. Sampling the two halves of a parallelogram as one source saves a
 * choice, and spreads the samples more evenly. */
#ifndef AG_LIGHTS_PAIRING_H
#define AG_LIGHTS_PAIRING_H

#include "scene/emitter.h"

typedef struct ag_pair {
    ag_emitter whole;
    float misfit; /* How far rounding has put the fourth corner from the parallelogram's. */
} ag_pair;

/* False unless both are triangles that together emit as a parallelogram does. */
bool ag_pair_up(const ag_emitter *first, const ag_emitter *second, bool textured, ag_pair *pair);

#endif
