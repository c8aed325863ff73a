/* Joining a Shape with its material, media, alpha and area light. */
#ifndef AG_FORMATS_PBRT_SURFACES_H
#define AG_FORMATS_PBRT_SURFACES_H

#include "formats/pbrt/state/walk.h"

typedef struct ag_pbrt_surfaces { /* {0} is empty. */
    ag_name_map finish_keys;      /* To indices in `finishes`. */
    AG_LIST(struct ag_pbrt_finish *) finishes;
    struct ag_pbrt_finish *latest;
} ag_pbrt_surfaces;

typedef struct ag_pbrt_part { /* A shape, and its place. */
    ag_mesh mesh;             /* Empty if it is skipped. */
    ag_dtransform to_file;
} ag_pbrt_part;

/* Adds the material to the description, but not the mesh. */
bool ag_pbrt_read_surface(ag_pbrt_surfaces *surfaces, ag_pbrt_params *params, const ag_pbrt_state *state,
                          ag_pbrt_part *out);
void ag_pbrt_surfaces_free(ag_pbrt_surfaces *surfaces);

/* Makes the matrix of a shape or an instance invertible, or else warns that the thing is skipped. */
bool ag_pbrt_can_place(const ag_pbrt_params *params, ag_dtransform *matrix);

#endif
