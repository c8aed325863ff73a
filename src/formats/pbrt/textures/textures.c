#include "formats/pbrt/textures/textures.h"

ag_input ag_pbrt_color_input(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use,
                             ag_rgb fallback) {
    return (ag_input){.value = ag_pbrt_color(params, name, use, fallback)};
}

ag_input ag_pbrt_float_input(ag_pbrt_params *params, const char *name, float fallback) {
    return (ag_input){.value = ag_grey(ag_pbrt_float(params, name, fallback))};
}

ag_relief ag_pbrt_read_relief(ag_pbrt_params *params) {
    (void)params;
    return (ag_relief){0};
}

ag_alpha ag_pbrt_read_alpha(ag_pbrt_params *params) {
    (void)params;
    return (ag_alpha){.mode = AG_ALPHA_OPAQUE};
}

const ag_pbrt_texture *ag_pbrt_read_texture(ag_pbrt_params *params, bool is_float) {
    (void)is_float;
    ag_pbrt_fail(params, "not supported yet");
    return NULL;
}

bool ag_pbrt_prepare_textures(ag_pbrt_loader *loader) {
    (void)loader;
    return true;
}

void ag_pbrt_texture_cache_free(ag_pbrt_texture_cache *cache) {
    (void)cache;
}
