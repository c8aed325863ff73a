/* Hair comes as one Shape for each strand. Those that follow each other with one matrix and one material
 * become one mesh, which spares an instance for each, and the search for contacts among them. */
#ifndef AG_FORMATS_PBRT_STRANDS_H
#define AG_FORMATS_PBRT_STRANDS_H

#include "formats/pbrt/objects.h"

typedef struct ag_pbrt_strands { /* Starts as {0}. Release cones.items with free(). */
    AG_LIST(ag_cone) cones;
    /* Of the first that waits. */
    ag_pbrt_params params;
    ag_pbrt_part part;
    bool is_in_object;
} ag_pbrt_strands;

/* In place of ag_pbrt_place_part, for a part that has only cones. */
bool ag_pbrt_add_strand(ag_pbrt_strands *strands, ag_pbrt_objects *objects, const ag_pbrt_params *params,
                        const ag_pbrt_part *part, bool is_in_object);
/* Places those that wait. It must come before an object begins or ends, and before the scene ends. */
bool ag_pbrt_place_strands(ag_pbrt_strands *strands, ag_pbrt_objects *objects);

#endif
