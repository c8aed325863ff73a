#include "formats/pbrt/textures/textures.h"

#include "formats/pbrt/textures/definition.h"

/* A constant becomes the input's value, which costs no lookup. */
static ag_input input_of(const ag_texture *texture, ag_rgb fallback) {
    if (!texture || ag_is_constant_texture(texture))
        return (ag_input){.value = texture ? texture->mean : fallback};
    return (ag_input){ag_grey(1.0f), texture};
}

ag_input ag_pbrt_color_input(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use,
                             ag_rgb fallback) {
    const ag_pbrt_texture *named = ag_pbrt_texture_parameter(params, name, false);
    if (!named)
        return (ag_input){.value = ag_pbrt_color(params, name, use, fallback)};
    if (params->is_only_checked)
        return (ag_input){.value = fallback};
    const bool is_albedo = use == AG_PBRT_ALBEDO;
    const ag_texture *texture =
        ag_texture_clamp(ag_pbrt_build_texture(named, is_albedo ? AG_PBRT_AS_ALBEDO : AG_PBRT_AS_VALUE), 0.0f,
                         is_albedo ? 1.0f : INFINITY, params->loader->arena);
    if (!texture)
        ag_pbrt_fail_out_of_memory(params);
    return input_of(texture, fallback);
}

static ag_input read_float(ag_pbrt_params *params, const char *name, float fallback,
                           ag_pbrt_reading reading) {
    const ag_pbrt_texture *named = ag_pbrt_texture_parameter(params, name, true);
    return named ? input_of(params->is_only_checked ? NULL : ag_pbrt_build_texture(named, reading),
                            ag_grey(fallback))
                 : (ag_input){.value = ag_grey(ag_pbrt_float(params, name, fallback))};
}

ag_input ag_pbrt_float_input(ag_pbrt_params *params, const char *name, float fallback) {
    return read_float(params, name, fallback, AG_PBRT_AS_VALUE);
}

ag_relief ag_pbrt_read_relief(ag_pbrt_params *params) {
    const char *heights = ag_pbrt_either(params, "displacement", "bumpmap");
    const char *normals = ag_pbrt_path(params, "normalmap");
    if (!normals)
        return (ag_relief){.heights = ag_pbrt_float_input(params, heights, 0.0f).texture};
    ag_pbrt_ignore(params, heights);
    if (params->is_only_checked)
        return (ag_relief){0};
    const ag_relief relief = {.normals = ag_pbrt_normal_texture(params, normals)};
    if (!relief.normals)
        ag_pbrt_fail_out_of_memory(params); /* An earlier failure stands. */
    return relief;
}

ag_alpha ag_pbrt_read_alpha(ag_pbrt_params *params) {
    const ag_input alpha = read_float(params, "alpha", 1.0f, AG_PBRT_AS_ALPHA);
    if (ag_pbrt_find(params, "shadowalpha"))
        ag_pbrt_warn(params, "skipping \"shadowalpha\", as pbrt-v4 does");
    if ((alpha.texture ? alpha.texture->minimum.r : alpha.value.r) >= 1.0f)
        return (ag_alpha){.mode = AG_ALPHA_OPAQUE};
    return (ag_alpha){
        .mode = AG_ALPHA_BLEND, .factor = ag_max(alpha.value.r, 0.0f), .texture = alpha.texture};
}
