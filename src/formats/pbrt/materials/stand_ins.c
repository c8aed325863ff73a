/* The materials that Argali lacks, as surfaces of about their colour. */
#include "formats/pbrt/materials/material.h"
#include "formats/pbrt/materials/presets.h"

static const float ENDLESS_BOUNCES = 100.0f;

static ag_input *set_clear_coat(ag_pbrt_material *out, float index, ag_input albedo, float bounces) {
    ag_input *coat = ag_pbrt_set_kind(out, AG_BSDF_COATED_DIFFUSE);
    out->bsdf.albedo = albedo;
    coat[AG_COAT_INDEX] = ag_pbrt_number(index);
    coat[AG_COAT_BOUNCES] = ag_pbrt_number(bounces);
    return coat;
}

/* A coat from which `color` of the light that enters comes out again: one bounce, on a base that makes up for
 * what the coat reflects within. */
static ag_input *set_colored_coat(ag_pbrt_material *out, float index, ag_input color) {
    const float eta = ag_clamp(index, 1.0f, 3.0f);
    color.value = ag_rgb_scale(color.value, 1.0f / (1.0f - ag_pbrt_inner_reflectance(eta)));
    return set_clear_coat(out, eta, color, 1.0f);
}

/* Of a deep medium that has no surface: van de Hulst 1980, "Multiple Light Scattering", chapter 12. */
static float albedo_of_medium(float absorption, float reduced_scattering) {
    const float s = sqrtf(ag_clamp(absorption / ag_max(absorption + reduced_scattering, 1e-30f), 0.0f, 1.0f));
    return (1.0f - s) * (1.0f - 0.139f * s) / (1.0f + 1.17f * s);
}

static ag_rgb read_medium_albedo(ag_pbrt_params *params) {
    const ag_pbrt_coefficients *preset = ag_pbrt_read_preset(params, "name");
    ag_pbrt_coefficients medium = preset ? *preset : *ag_pbrt_whole_milk();
    const float asymmetry = ag_clamp(ag_pbrt_float(params, "g", 0.0f), -1.0f, 1.0f);
    if (!preset) {
        medium.absorption =
            ag_pbrt_mean_of(ag_pbrt_color_input(params, "sigma_a", AG_PBRT_UNBOUNDED, medium.absorption));
        medium.scattering =
            ag_pbrt_mean_of(ag_pbrt_color_input(params, "sigma_s", AG_PBRT_UNBOUNDED, medium.scattering));
        medium.scattering = ag_rgb_scale(medium.scattering, 1.0f - asymmetry);
    }
    const ag_rgb a = medium.absorption, s = medium.scattering;
    return (ag_rgb){albedo_of_medium(a.r, s.r), albedo_of_medium(a.g, s.g), albedo_of_medium(a.b, s.b)};
}

void ag_pbrt_read_subsurface(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_warn(params,
                 "subsurface scattering is approximated by a coated diffuse surface with the colour of a "
                 "thick body; light leaves where it enters");
    const char *reflectance = ag_pbrt_either(params, "reflectance", "Kd");
    const float index = ag_pbrt_read_index(params, "eta", 1.33f);
    const ag_input albedo = {.value = read_medium_albedo(params)},
                   color = ag_pbrt_color_input(params, reflectance, AG_PBRT_ALBEDO, ag_grey(0.5f));
    const bool has_medium = ag_pbrt_has(params, "name") || ag_pbrt_has(params, "sigma_a");
    ag_input *coat = ag_pbrt_has(params, reflectance) && !has_medium
                         ? set_colored_coat(out, index, color)
                         : set_clear_coat(out, index, albedo, ENDLESS_BOUNCES);
    ag_pbrt_read_roughness(params, &coat[AG_COAT_ROUGHNESS]);
    ag_pbrt_ignore(params, "scale");
    ag_pbrt_ignore(params, "mfp");
}

static float read_mean(ag_pbrt_params *params, const char *name, float fallback) {
    return ag_max(ag_pbrt_mean_of(ag_pbrt_float_input(params, name, fallback)).r, 0.0f);
}

/* The pigments are those of d'Eon et al. 2011, "An Energy-Conserving Hair Reflectance Model". The colour of
 * many fibres is equation 9 of Chiang et al. 2016, "A Practical and Controllable Hair and Fur Model". */
static ag_rgb read_hair_color(ag_pbrt_params *params) {
    static const ag_rgb EUMELANIN = {0.419f, 0.697f, 1.37f}, PHEOMELANIN = {0.187f, 0.4f, 1.05f};
    const float dark = read_mean(params, "eumelanin", ag_pbrt_has(params, "pheomelanin") ? 0.0f : 1.3f);
    const ag_rgb pigments = ag_rgb_add(ag_rgb_scale(EUMELANIN, dark),
                                       ag_rgb_scale(PHEOMELANIN, read_mean(params, "pheomelanin", 0.0f)));
    const ag_rgb sigma = ag_pbrt_mean_of(ag_pbrt_color_input(params, "sigma_a", AG_PBRT_UNBOUNDED, pigments));
    const float b = ag_min(read_mean(params, "beta_n", 0.3f), 1.0f);
    const float rate = 5.969f + b * (-0.215f + b * (2.532f + b * (-10.73f + b * (5.574f + b * 0.245f))));
    return (ag_rgb){expf(-rate * sqrtf(ag_max(sigma.r, 0.0f))), expf(-rate * sqrtf(ag_max(sigma.g, 0.0f))),
                    expf(-rate * sqrtf(ag_max(sigma.b, 0.0f)))};
}

void ag_pbrt_read_hair(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_warn(params, "hair is approximated by a coated diffuse surface with the colour of many fibres");
    const ag_input pigments = {.value = read_hair_color(params)};
    const ag_input color = ag_pbrt_color_input(params, ag_pbrt_either(params, "reflectance", "color"),
                                               AG_PBRT_ALBEDO, pigments.value);
    ag_input *coat = set_colored_coat(out, read_mean(params, "eta", 1.55f),
                                      ag_pbrt_has(params, "sigma_a") ? pigments : color);
    coat[AG_ROUGHNESS_ALONG] = coat[AG_ROUGHNESS_ACROSS] = ag_pbrt_number(read_mean(params, "beta_m", 0.3f));
    ag_pbrt_ignore(params, "alpha");
}

void ag_pbrt_read_measured(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_warn(params, "a tabulated BSDF is not read; a diffuse grey of 0.5 stands in for it");
    out->bsdf = (ag_bsdf_node){.kind = AG_BSDF_LAMBERT, .albedo = ag_pbrt_number(0.5f)};
    ag_pbrt_ignore(params, ag_pbrt_either(params, "filename", "bsdffile"));
}
