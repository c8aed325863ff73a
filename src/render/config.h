/* Checking a render's options and filling in their defaults. */
#ifndef AG_RENDER_CONFIG_H
#define AG_RENDER_CONFIG_H

#include "integrators/integrator.h"

#include <argali/render.h>

typedef struct ag_render_config {
    /* Its `integrator` is static, and its `filter` NULL. A 0 is left only in `crop`, and where it means
     * "none". */
    ag_render_options options;
    const ag_kernels *kernels;
    const ag_integrator *integrator;
    ag_techniques techniques; /* As the task starts with them. */
    ag_pixel_filter filter;
    ag_cluster cluster; /* Of one process, if none was given. */
} ag_render_config;

bool ag_render_config_from(const ag_render_options *options, const ag_render_defaults *scenes,
                           ag_render_config *config, ag_error *err);

#endif
