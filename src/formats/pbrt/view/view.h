/* The camera, and how the scene asks to be rendered. */
#ifndef AG_FORMATS_PBRT_VIEW_VIEW_H
#define AG_FORMATS_PBRT_VIEW_VIEW_H

#include "formats/pbrt/core/parameters.h"

/* The last of each directive. One that the scene lacks has no type and no parameters. The camera's transform
 * is the inverse of the current matrix: it leads from the camera to the file's coordinates. */
typedef struct ag_pbrt_view_directives {
    ag_pbrt_params camera, film, filter, sampler, integrator;
} ag_pbrt_view_directives;

/* Comes at WorldBegin, before any light. Sets the view, the description's size and `up`, and the loader's
 * exposure. */
bool ag_pbrt_read_view(ag_pbrt_view_directives *directives);

#endif
