/* Going through a scene's directives in order, into the files that it includes, with pbrt's graphics state.
 */
#ifndef AG_FORMATS_PBRT_STATE_WALK_H
#define AG_FORMATS_PBRT_STATE_WALK_H

#include "formats/pbrt/state/attributes.h"

typedef struct ag_pbrt_motion { /* The current matrix at the start of the frame, and at its end. */
    ag_dtransform start, end;
} ag_pbrt_motion;

typedef struct ag_pbrt_state { /* What the end of a block restores. */
    ag_pbrt_motion matrix;
    bool is_start_fixed, is_end_fixed; /* By ActiveTransform. */
    bool is_reversed, is_in_object;
    ag_pbrt_color_space color_space;
    ag_pbrt_attributes attributes;

    /* The visitor's to set. */
    const ag_pbrt_material *material;
    const char *material_name;
    const ag_pbrt_area_light *area_light;
    const ag_pbrt_medium *inside, *outside; /* NULL is vacuum. */
} ag_pbrt_state;

/* Gets each directive that does more than change the state above. If that has a string, the type is the
 * first.
 */
typedef bool ag_pbrt_visitor(void *context, ag_pbrt_params *params, ag_pbrt_state *state);

/* Fails the loader on blocks that are unbalanced, and on directives on the wrong side of WorldBegin. Only the
 * last walk of a description warns. */
bool ag_pbrt_walk(ag_pbrt_loader *loader, bool is_last, ag_pbrt_visitor *visit, void *context);

#endif
