/* coateddiffuse and coatedconductor. */
#include "formats/pbrt/materials/metals.h"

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

static float mean_alpha(const ag_input *coat) {
    const float sum =
        ag_pbrt_mean_of(coat[AG_ROUGHNESS_ALONG]).r + ag_pbrt_mean_of(coat[AG_ROUGHNESS_ACROSS]).r;
    const float roughness = ag_clamp(0.5f * sum, 0.0f, 1.0f);
    return coat[AG_ROUGHNESS_IS_SQUARE].value.r > 0.0f ? sqrtf(roughness) : roughness;
}

/* Roughly the share of the base's light that comes back to it. It only shapes small corrections. */
static float returning_share(const ag_input *coat) {
    return ag_pbrt_inner_reflectance(coat[AG_COAT_INDEX].value.r) *
           expf(-4.0f * coat[AG_COAT_DEPTH].value.r - mean_alpha(coat));
}

static float undeepened(float channel, float returning) {
    return channel > 0.0f ? ag_min(channel / (1.0f + channel * returning), 1.0f) : 0.0f;
}

/* Bounces under the coat deepen a colour wavelength by wavelength, to r / (1 - r R). A base that has no
 * texture gets the colour whose channels, deepened one by one, come to the same. */
static ag_input read_base(ag_pbrt_params *params, const ag_input *coat) {
    const ag_input base = ag_pbrt_read_albedo(params);
    const float returning = returning_share(coat);
    ag_spectrum deepened;
    if (base.texture || ag_rgb_equal(base.value, ag_grey(base.value.r)) ||
        coat[AG_COAT_BOUNCES].value.r < 2.0f ||
        !ag_pbrt_spectrum(params, ag_pbrt_either(params, "reflectance", "Kd"), AG_PBRT_ALBEDO, &deepened))
        return base;
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++) {
        const float r = ag_clamp(deepened.at[i], 0.0f, 1.0f);
        deepened.at[i] = r / (1.0f - r * returning);
    }
    const ag_rgb c = ag_reflectance_color(&deepened);
    return (ag_input){
        .value = {undeepened(c.r, returning), undeepened(c.g, returning), undeepened(c.b, returning)}};
}

/* pbrt has two walks through a coat. The one that samples is exact. The one that evaluates joins two ways out
 * by weights whose sum exceeds 1 under a rough coat, so there the base is brighter under lights that are
 * sampled. This is a fit to that excess, in the mean over all directions of the light. */
static float excess_of_evaluation(const ag_input *coat) {
    const float bending = powf(ag_clamp(coat[AG_COAT_INDEX].value.r - 1.0f, 0.0f, 2.0f), 2.3f);
    return 0.8f * bending / (1.0f + bending) * (1.0f - expf(-mean_alpha(coat) / 0.27f));
}

/* pbrt's picture lies between those of its two walks, wherever the lights put it. So the base gets half of
 * the excess, less what its bounces under the coat make of that. */
static ag_input between_walks(const ag_input *coat, ag_input base) {
    const float gain = 0.5f * excess_of_evaluation(coat);
    const ag_rgb again = ag_rgb_scale(ag_pbrt_mean_of(base), gain * returning_share(coat));
    base.value =
        ag_rgb_mul(base.value, (ag_rgb){(1.0f + gain) / (1.0f + again.r), (1.0f + gain) / (1.0f + again.g),
                                        (1.0f + gain) / (1.0f + again.b)});
    return base;
}

void ag_pbrt_read_coated_diffuse(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_input *coat = ag_pbrt_set_kind(out, AG_BSDF_COATED_DIFFUSE);
    ag_pbrt_read_roughness(params, &coat[AG_COAT_ROUGHNESS]);
    coat[AG_COAT_INDEX] = ag_pbrt_number(
        ag_pbrt_read_index(params, ag_pbrt_either(params, "eta", "index"), AG_PBRT_GLASS_INDEX));
    const layer between = read_layer(params, coat);
    out->bsdf.albedo = read_base(params, coat);
    if (ag_rgb_max(between.albedo) > 0.0f) {
        ag_pbrt_warn(
            params,
            "scattering within the coat (\"albedo\") is approximated by a change of the base's colour");
        out->bsdf.albedo = base_under(params, &between, out->bsdf.albedo);
        coat[AG_COAT_DEPTH] = ag_pbrt_number(0.0f);
    }
    out->bsdf.albedo = between_walks(coat, out->bsdf.albedo);
}

void ag_pbrt_read_coated_conductor(ag_pbrt_params *params, ag_pbrt_material *out) {
    static const ag_pbrt_roughness_names COAT = {"interface.roughness", "interface.uroughness",
                                                 "interface.vroughness"},
                                         METAL = {"conductor.roughness", "conductor.uroughness",
                                                  "conductor.vroughness"};
    static const ag_pbrt_metal_names NAMES = {"conductor.eta", "conductor.k", "metal-Cu-eta", "metal-Cu-k"};
    ag_input *coat = ag_pbrt_set_kind(out, AG_BSDF_COATED_CONDUCTOR), *metal = coat + AG_COAT_INPUT_COUNT;
    const float index = ag_pbrt_read_index(params, "interface.eta", AG_PBRT_GLASS_INDEX);
    coat[AG_COAT_INDEX] = ag_pbrt_number(index);
    ag_pbrt_read_named_roughness(params, COAT, &coat[AG_COAT_ROUGHNESS]);
    ag_pbrt_read_named_roughness(params, METAL, &metal[AG_METAL_ROUGHNESS]);
    ag_pbrt_read_metal(params, &NAMES, index, metal);
    const layer between = read_layer(params, coat);
    if (ag_rgb_max(between.albedo) > 0.0f) {
        ag_pbrt_warn(params, "light that would scatter within the coat (\"albedo\") goes straight on");
        coat[AG_COAT_DEPTH] = ag_pbrt_number(between.thickness * (1.0f - ag_rgb_mean(between.albedo)));
    }
}
