#include "formats/pbrt/materials/material.h"

#include "image/texture/formula.h"

static const float MIDDLE_NM = 560.0f; /* The mean wavelength of luminance. */

ag_rgb ag_pbrt_mean_of(ag_input input) {
    return input.texture ? ag_rgb_mul(input.value, input.texture->mean) : input.value;
}

ag_input ag_pbrt_share_of(const ag_pbrt_params *params, ag_input input, float scale, ag_rgb offset) {
    ag_arena *arena = params->loader->arena;
    const ag_texture *texture = input.texture ? input.texture : ag_constant_texture(ag_grey(1.0f), arena);
    texture = ag_texture_affine(texture, ag_rgb_scale(input.value, scale), offset, arena);
    texture = ag_texture_clamp(texture, 0.0f, 1.0f, arena);
    if (!texture) {
        ag_pbrt_fail_out_of_memory(params);
        return input;
    }
    return ag_is_constant_texture(texture) ? (ag_input){.value = texture->mean}
                                           : (ag_input){ag_grey(1.0f), texture};
}

ag_input *ag_pbrt_set_kind(ag_pbrt_material *material, ag_bsdf_kind kind) {
    material->bsdf.kind = kind;
    material->bsdf.inputs = (ag_input_list){material->inputs, ag_bsdf_kind_info_of(kind)->input_count};
    return material->inputs;
}

float ag_pbrt_read_index(ag_pbrt_params *params, const char *name, float fallback) {
    const ag_pbrt_parameter *parameter = ag_pbrt_find(params, name);
    if (!parameter)
        return fallback;
    float index = fallback;
    ag_spectrum spectrum;
    if (parameter->type == AG_PBRT_TYPE_FLOAT || parameter->type == AG_PBRT_TYPE_TEXTURE) {
        const ag_input input = ag_pbrt_float_input(params, name, fallback);
        index = ag_pbrt_mean_of(input).r;
        if (input.texture)
            ag_pbrt_warn(params, "\"%s\" cannot vary over a surface; the texture's mean is used", name);
    } else if (ag_pbrt_spectrum(params, name, AG_PBRT_UNBOUNDED, &spectrum)) {
        index = ag_spectrum_at(&spectrum, MIDDLE_NM);
        if (fabsf(ag_spectrum_at(&spectrum, 450.0f) - ag_spectrum_at(&spectrum, 650.0f)) > 1e-4f)
            ag_pbrt_warn(params, "dispersion is left out; \"%s\" is taken at %g nm", name, MIDDLE_NM);
    }
    if (index < 0.0f)
        ag_pbrt_fail_at(params, parameter, "must not be negative");
    return index > 0.0f ? index : 1.0f;
}

void ag_pbrt_read_named_roughness(ag_pbrt_params *params, ag_pbrt_roughness_names names, ag_input *out) {
    const ag_input both = ag_pbrt_float_input(params, names.both, 0.0f);
    const ag_input along = ag_pbrt_float_input(params, names.along, 0.0f),
                   across = ag_pbrt_float_input(params, names.across, 0.0f);
    out[AG_ROUGHNESS_ALONG] = ag_pbrt_has(params, names.along) ? along : both;
    out[AG_ROUGHNESS_ACROSS] = ag_pbrt_has(params, names.across) ? across : both;
    out[AG_ROUGHNESS_IS_SQUARE] = ag_pbrt_number(ag_pbrt_bool(params, "remaproughness", true));
}

void ag_pbrt_read_roughness(ag_pbrt_params *params, ag_input *out) {
    ag_pbrt_read_named_roughness(params, (ag_pbrt_roughness_names){"roughness", "uroughness", "vroughness"},
                                 out);
}

ag_input ag_pbrt_read_albedo(ag_pbrt_params *params) {
    return ag_pbrt_color_input(params, ag_pbrt_either(params, "reflectance", "Kd"), AG_PBRT_ALBEDO,
                               ag_grey(0.5f));
}

/* A fit from Egan and Hilgeman 1979, "Optical Properties of Inhomogeneous Materials". */
float ag_pbrt_inner_reflectance(float index) {
    const float eta = ag_clamp(index, 1.0f, 3.0f);
    return -1.4399f / (eta * eta) + 0.7099f / eta + 0.6681f + 0.0636f * eta;
}
