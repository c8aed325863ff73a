/* Checking a render's options and filling in their defaults. */
#ifndef AG_RENDER_OPTIONS_H
#define AG_RENDER_OPTIONS_H

#include "integrators/integrator.h"

#include <argali/render.h>

typedef struct ag_recipe {
    /* Its names are static. A 0 is left only in `crop`, and where it means "none". */
    ag_render_options options;
    const ag_kernels *kernels;
    const ag_integrator *integrator;
    ag_pixel_filter filter;
    ag_cluster cluster; /* Of one process, if none was given. */
} ag_recipe;

bool ag_recipe_from(const ag_render_options *options, ag_recipe *recipe, ag_error *err);

#endif
