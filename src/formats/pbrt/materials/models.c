/* The materials of pbrt-v4 that Argali has too. */
#include "formats/pbrt/materials/metals.h"

static const float DEFAULT_INDEX = 1.5f;

typedef struct roughness_names {
    const char *both, *along, *across;
} roughness_names;

static void read_roughness(ag_pbrt_params *params, roughness_names names, ag_input *out) {
    const ag_input both = ag_pbrt_float_input(params, names.both, 0.0f);
    const ag_input along = ag_pbrt_float_input(params, names.along, 0.0f),
                   across = ag_pbrt_float_input(params, names.across, 0.0f);
    out[AG_ROUGHNESS_ALONG] = ag_pbrt_has(params, names.along) ? along : both;
    out[AG_ROUGHNESS_ACROSS] = ag_pbrt_has(params, names.across) ? across : both;
    out[AG_ROUGHNESS_IS_SQUARE] = ag_pbrt_number(ag_pbrt_bool(params, "remaproughness", true));
}

void ag_pbrt_read_roughness(ag_pbrt_params *params, ag_input *out) {
    read_roughness(params, (roughness_names){"roughness", "uroughness", "vroughness"}, out);
}

/* A pbrt-v3 material calls it Kd. */
static ag_input read_albedo(ag_pbrt_params *params) {
    return ag_pbrt_color_input(params, ag_pbrt_either(params, "reflectance", "Kd"), AG_PBRT_ALBEDO,
                               ag_grey(0.5f));
}

void ag_pbrt_read_diffuse(ag_pbrt_params *params, ag_pbrt_material *out) {
    out->bsdf = (ag_bsdf_node){.kind = AG_BSDF_LAMBERT, .albedo = read_albedo(params)};
}

typedef struct layer { /* Between a coat and its base. */
    float thickness, asymmetry;
    ag_rgb albedo;
} layer;

static layer read_layer(ag_pbrt_params *params, ag_input *coat) {
    const ag_input thickness = ag_pbrt_float_input(params, "thickness", 0.01f);
    if (thickness.texture)
        ag_pbrt_warn(params, "\"thickness\" cannot vary over a surface; the texture's mean is used");
    const layer read = {
        ag_max(ag_pbrt_mean_of(thickness).r, 0.0f),
        ag_clamp(ag_pbrt_mean_of(ag_pbrt_float_input(params, "g", 0.0f)).r, -1.0f, 1.0f),
        ag_pbrt_mean_of(ag_pbrt_color_input(params, "albedo", AG_PBRT_ALBEDO, ag_grey(0.0f)))};
    coat[AG_COAT_DEPTH] = ag_pbrt_number(read.thickness);
    /* Every other step of pbrt's walk meets the base. */
    coat[AG_COAT_BOUNCES] = ag_pbrt_number(ceilf(0.5f * (float)ag_pbrt_integer(params, "maxdepth", 10)));
    ag_pbrt_ignore(params, "nsamples");
    return read;
}

/* What the layer and a base of this reflectance return of diffuse light: Kubelka 1948, "New Contributions to
 * the Optics of Intensely Light-Scattering Materials", with K = 2 sigma_a and S = 3/4 sigma_s (1 - g). */
static float through_layer(const layer *self, float albedo, float base) {
    const float absorbed = 2.0f * (1.0f - albedo), scattered = 0.75f * albedo * (1.0f - self->asymmetry);
    const float rate = ag_max(sqrtf(ag_max(absorbed * (absorbed + 2.0f * scattered), 0.0f)), 1e-6f);
    const float reach = tanhf(rate * self->thickness) / rate, both = absorbed + scattered;
    return (base + reach * (scattered - both * base)) / (1.0f + reach * (both - scattered * base));
}

/* A texture is spread between what black and white would give. */
static ag_input base_under(const ag_pbrt_params *params, const layer *self, ag_input base) {
    const ag_rgb a = self->albedo, tint = base.value;
    const ag_rgb brightest = {through_layer(self, a.r, tint.r), through_layer(self, a.g, tint.g),
                              through_layer(self, a.b, tint.b)};
    if (!base.texture)
        return (ag_input){.value = brightest};
    const ag_rgb darkest = {through_layer(self, a.r, 0.0f), through_layer(self, a.g, 0.0f),
                            through_layer(self, a.b, 0.0f)};
    base.value = ag_rgb_add(brightest, ag_rgb_scale(darkest, -1.0f));
    return ag_pbrt_share_of(params, base, 1.0f, darkest);
}

/* pbrt has two walks through a coat. The one that samples is exact. The one that evaluates joins two ways out
 * by weights whose sum exceeds 1 under a rough coat, so there the base is brighter under lights that are
 * sampled. This is a fit to that excess, in the mean over all directions of the light. */
static float excess_of_evaluation(const ag_input *coat) {
    const float roughness = 0.5f * (ag_pbrt_mean_of(coat[AG_ROUGHNESS_ALONG]).r + ag_pbrt_mean_of(coat[AG_ROUGHNESS_ACROSS]).r);
    const float alpha = coat[AG_ROUGHNESS_IS_SQUARE].value.r > 0.0f ? sqrtf(ag_max(roughness, 0.0f)) : ag_max(roughness, 0.0f);
    const float bending = powf(ag_clamp(coat[AG_COAT_INDEX].value.r - 1.0f, 0.0f, 2.0f), 2.3f);
    return 0.8f * bending / (1.0f + bending) * (1.0f - expf(-alpha / 0.27f));
}

/* pbrt's picture lies between those of its two walks, wherever the lights put it. So the base gets half of the
 * excess, less what its bounces under the coat make of that. */
static ag_input between_walks(const ag_input *coat, ag_input base) {
    static const float RETURNING = 0.45f; /* About what a rough coat reflects back to the base. */
    const float gain = 0.5f * excess_of_evaluation(coat);
    const ag_rgb again = ag_rgb_scale(ag_pbrt_mean_of(base), gain * RETURNING);
    base.value = ag_rgb_mul(base.value, (ag_rgb){(1.0f + gain) / (1.0f + again.r), (1.0f + gain) / (1.0f + again.g), (1.0f + gain) / (1.0f + again.b)});
    return base;
}

void ag_pbrt_read_coated_diffuse(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_input *coat = ag_pbrt_set_kind(out, AG_BSDF_COATED_DIFFUSE);
    out->bsdf.albedo = read_albedo(params);
    ag_pbrt_read_roughness(params, &coat[AG_COAT_ROUGHNESS]);
    coat[AG_COAT_INDEX] =
        ag_pbrt_number(ag_pbrt_read_index(params, ag_pbrt_either(params, "eta", "index"), DEFAULT_INDEX));
    const layer between = read_layer(params, coat);
    if (ag_rgb_max(between.albedo) > 0.0f) {
        ag_pbrt_warn(
            params,
            "scattering within the coat (\"albedo\") is approximated by a change of the base's colour");
        out->bsdf.albedo = base_under(params, &between, out->bsdf.albedo);
        coat[AG_COAT_DEPTH] = ag_pbrt_number(0.0f);
    }
    out->bsdf.albedo = between_walks(coat, out->bsdf.albedo);
}

void ag_pbrt_read_conductor(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_input *metal = ag_pbrt_set_kind(out, AG_BSDF_CONDUCTOR);
    ag_pbrt_read_roughness(params, &metal[AG_METAL_ROUGHNESS]);
    ag_pbrt_read_metal(params, &(ag_pbrt_metal_names){"eta", "k", "metal-Cu-eta", "metal-Cu-k"}, 1.0f, metal);
}

void ag_pbrt_read_coated_conductor(ag_pbrt_params *params, ag_pbrt_material *out) {
    static const roughness_names COAT = {"interface.roughness", "interface.uroughness",
                                         "interface.vroughness"},
                                 METAL = {"conductor.roughness", "conductor.uroughness",
                                          "conductor.vroughness"};
    static const ag_pbrt_metal_names NAMES = {"conductor.eta", "conductor.k", "metal-Cu-eta", "metal-Cu-k"};
    ag_input *coat = ag_pbrt_set_kind(out, AG_BSDF_COATED_CONDUCTOR), *metal = coat + AG_COAT_INPUT_COUNT;
    const float index = ag_pbrt_read_index(params, "interface.eta", DEFAULT_INDEX);
    coat[AG_COAT_INDEX] = ag_pbrt_number(index);
    read_roughness(params, COAT, &coat[AG_COAT_ROUGHNESS]);
    read_roughness(params, METAL, &metal[AG_METAL_ROUGHNESS]);
    ag_pbrt_read_metal(params, &NAMES, index, metal);
    const layer between = read_layer(params, coat);
    if (ag_rgb_max(between.albedo) > 0.0f) {
        ag_pbrt_warn(params, "light that would scatter within the coat (\"albedo\") goes straight on");
        coat[AG_COAT_DEPTH] = ag_pbrt_number(between.thickness * (1.0f - ag_rgb_mean(between.albedo)));
    }
}

void ag_pbrt_read_dielectric(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_roughness(params, ag_pbrt_set_kind(out, AG_BSDF_GGX_DIELECTRIC));
    out->ior = ag_pbrt_read_index(params, ag_pbrt_either(params, "eta", "index"), DEFAULT_INDEX);
}

void ag_pbrt_read_thin_dielectric(ag_pbrt_params *params, ag_pbrt_material *out) {
    *ag_pbrt_set_kind(out, AG_BSDF_THIN_DIELECTRIC) =
        ag_pbrt_number(ag_pbrt_read_index(params, "eta", DEFAULT_INDEX));
}

void ag_pbrt_read_diffuse_transmission(ag_pbrt_params *params, ag_pbrt_material *out) {
    static const ag_bsdf_kind KINDS[] = {AG_BSDF_LAMBERT, AG_BSDF_TRANSLUCENT};
    const char *const names[] = {"reflectance", ag_pbrt_either(params, "transmittance", "Kd")};
    const float scale = ag_pbrt_float(params, "scale", 1.0f);
    ag_bsdf_node *sides = ag_pbrt_alloc(params, 2, sizeof *sides);
    if (!sides)
        return;
    for (int i = 0; i < 2; i++) {
        const ag_input albedo = ag_pbrt_color_input(params, names[i], AG_PBRT_ALBEDO, ag_grey(0.25f));
        sides[i] = (ag_bsdf_node){.kind = KINDS[i],
                                  .albedo = ag_pbrt_share_of(params, albedo, scale, ag_grey(0.0f))};
    }
    out->bsdf =
        (ag_bsdf_node){.kind = AG_BSDF_BLEND, .children = {&sides[0], &sides[1]}, .factors = {1.0f, 1.0f}};
}
