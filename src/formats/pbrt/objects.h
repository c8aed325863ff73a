/* Placing shapes: directly, or as the parts of an object that instances share. */
#ifndef AG_FORMATS_PBRT_OBJECTS_H
#define AG_FORMATS_PBRT_OBJECTS_H

#include "formats/pbrt/surfaces.h"

typedef struct ag_pbrt_objects { /* {0} is empty. */
    ag_name_map instance_counts; /* From the name of each object that has any. */
    ag_name_map names;           /* To indices in `all`. */
    AG_LIST(struct ag_pbrt_object) all;
    AG_LIST(ag_pbrt_part) open_parts;             /* Of the object that is being defined. */
    AG_LIST(struct ag_pbrt_placement) placements; /* Of the meshes of all the others. */
    AG_LIST(struct ag_pbrt_early_instance) early; /* Of objects that were still to come. */
    ag_name_map mesh_keys;                        /* To the description's meshes. */
} ag_pbrt_objects;

/* A first walk counts every ObjectInstance. */
bool ag_pbrt_count_instance(ag_pbrt_objects *objects, const ag_pbrt_params *params);

bool ag_pbrt_begin_object(ag_pbrt_objects *objects, const ag_pbrt_params *params);
/* Adds it to the open object, or to the description. */
bool ag_pbrt_place_part(ag_pbrt_objects *objects, const ag_pbrt_params *params, const ag_pbrt_part *part,
                        bool is_in_object);
bool ag_pbrt_end_object(ag_pbrt_objects *objects, const ag_pbrt_params *params);
bool ag_pbrt_place_object(ag_pbrt_objects *objects, const ag_pbrt_params *params);
bool ag_pbrt_place_early_instances(ag_pbrt_objects *objects, ag_pbrt_loader *loader); /* At the end. */
void ag_pbrt_objects_free(ag_pbrt_objects *objects);

#endif
