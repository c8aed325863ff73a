#include "formats/pbrt/view/view.h"

#include "formats/pbrt/view/camera.h"
#include "formats/pbrt/view/film.h"

#include <argali/render.h>

static bool is(const ag_pbrt_params *params, const char *type) {
    return params->type && strcmp(params->type, type) == 0;
}

static void ignore_all(ag_pbrt_params *params, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        ag_pbrt_ignore(params, names[i]);
}

/* Only the number of samples is taken. */
static bool read_sampler(ag_pbrt_params *params, ag_render_defaults *defaults) {
    static const char *const TYPES[] = {"zsobol",         "paddedsobol", "halton",     "sobol",
                                        "pmj02bn",        "independent", "stratified", "random",
                                        "lowdiscrepancy", "02sequence",  "maxmindist"};
    static const char *const IGNORED[] = {"seed", "randomization", "jitter", "dimensions",
                                          "samplepixelcenter"};
    if (params->type && ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES)) == AG_NOT_FOUND)
        return false;
    ignore_all(params, IGNORED, AG_COUNT_OF(IGNORED));
    const bool is_grid = is(params, "stratified"),
               is_random = is(params, "independent") || is(params, "random");
    const int64_t rows = is_grid ? ag_pbrt_integer(params, "ysamples", 4) : 1;
    const int64_t count = rows * (is_grid ? ag_pbrt_integer(params, "xsamples", 4)
                                          : ag_pbrt_integer(params, "pixelsamples", is_random ? 4 : 16));
    if (rows < 1 || count < 1 || count > AG_MAX_SAMPLES)
        return ag_pbrt_fail(params, "there must be from 1 to %u samples per pixel", AG_MAX_SAMPLES);
    defaults->samples_per_pixel = (uint32_t)count;
    return true;
}

/* Only the depth is taken, and pbrt-v3's bounds. */
static bool read_integrator(ag_pbrt_params *params, ag_render_defaults *defaults) {
    enum { PATH_TRACERS = 5 };
    static const char *const TYPES[] = {
        "volpath", "path", "simplepath", "simplevolpath",    "randomwalk",     "bdpt",
        "mlt",     "sppm", "lightpath",  "ambientocclusion", "directlighting", "whitted"};
    static const char *const IGNORED[] = {"lightsampler",
                                          "lightsamplestrategy",
                                          "strategy",
                                          "rrthreshold",
                                          "samplebsdf",
                                          "samplelights",
                                          "visualizestrategies",
                                          "visualizeweights",
                                          "bootstrapsamples",
                                          "chains",
                                          "mutationsperpixel",
                                          "largestepprobability",
                                          "sigma",
                                          "photonsperiteration",
                                          "radius",
                                          "seed",
                                          "iterations",
                                          "numiterations",
                                          "imagewritefrequency",
                                          "cossample",
                                          "maxdistance",
                                          "nsamples"};
    const size_t type = params->type ? ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES)) : 0;
    if (type == AG_NOT_FOUND)
        return false;
    ignore_all(params, IGNORED, AG_COUNT_OF(IGNORED));
    if (type >= PATH_TRACERS)
        ag_note(&params->loader->builder->notes,
                "%s: the file asks for the integrator \"%s\", but only -i chooses one",
                params->loader->document->path, params->type);
    if (ag_pbrt_bool(params, "regularize", false))
        ag_pbrt_warn(params, "\"regularize\" is ignored, so caustics are not blurred");
    const int32_t depth = ag_pbrt_integer(params, "maxdepth", 5);
    if (depth < 0)
        return ag_pbrt_fail(params, "\"maxdepth\" cannot be negative");
    defaults->has_max_depth = true;
    defaults->max_depth = is(params, "directlighting") ? 1 : (uint32_t)depth;
    return ag_pbrt_read_crop(params);
}

bool ag_pbrt_read_view(ag_pbrt_view_directives *directives) {
    ag_render_defaults *defaults = &directives->camera.loader->builder->description->defaults;
    return ag_pbrt_read_film(&directives->film) && ag_pbrt_read_filter(&directives->filter) &&
           ag_pbrt_read_camera(&directives->camera, ag_pbrt_float(&directives->film, "diagonal", 35.0f)) &&
           read_sampler(&directives->sampler, defaults) && read_integrator(&directives->integrator, defaults);
}
