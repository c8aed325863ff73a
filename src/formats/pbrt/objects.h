/* Placing shapes: directly, or as the parts of an object that instances share. */
#ifndef AG_FORMATS_PBRT_OBJECTS_H
#define AG_FORMATS_PBRT_OBJECTS_H

#include "formats/pbrt/surfaces.h"

typedef struct ag_pbrt_objects { /* {0} is empty. */
    ag_name_map names;           /* To indices in `all`. */
    AG_LIST(struct ag_pbrt_object) all;
    AG_LIST(ag_pbrt_part) parts;
    AG_LIST(struct ag_pbrt_early_instance) early; /* Of objects that were still to come. */
} ag_pbrt_objects;

bool ag_pbrt_begin_object(ag_pbrt_objects *objects, const ag_pbrt_params *params);
/* Adds it to the latest object, or to the description. */
bool ag_pbrt_place_part(ag_pbrt_objects *objects, const ag_pbrt_params *params, const ag_pbrt_part *part,
                        bool is_in_object);
bool ag_pbrt_place_object(ag_pbrt_objects *objects, const ag_pbrt_params *params);
bool ag_pbrt_place_early_instances(ag_pbrt_objects *objects, ag_pbrt_loader *loader); /* At the end. */
void ag_pbrt_objects_free(ag_pbrt_objects *objects);

#endif
