#include "formats/mufflon/layers.h"

#include "formats/mufflon/principled.h"
#include "formats/mufflon/values.h"

#define COMMON_KEYS "type", AG_MUFFLON_TOP_KEYS
#define INDEX_KEYS "ior", "refractionIndex"
#define MICROFACET_KEYS "roughness", "ndf", "shadowingModel"

typedef struct tree { /* What is gathered from all the layers of one material. */
    ag_mufflon_assets *assets;
    ag_arena *arena;
    ag_material *material;
    ag_input emissions[AG_MAX_BSDF_LEAVES];
    ag_rgb plain_emission; /* The sum of those with no texture, which may be negative so far. */
    uint32_t leaf_count;
    bool refracts;
} tree;

typedef struct place { /* Of one layer in the tree. */
    tree *tree;
    uint32_t depth;
    float weight;      /* Of its emission. */
    float fresnel_ior; /* Of the outermost dielectric Fresnel layer around it; 0 if there is none. */
} place;

/* Fills *layer, which starts out as a blend of nothing. */
typedef bool layer_reader(ag_json json, place at, ag_bsdf_node *layer, ag_error *err);

static bool read_layer(ag_json json, place at, const ag_bsdf_node **out, ag_error *err);

bool ag_mufflon_index(ag_json object, float *n, float *k, ag_error *err) {
    const ag_json modern = ag_json_get(object, "ior");
    const ag_json early = ag_json_get(object, "refractionIndex");
    const ag_json value = ag_json_exists(modern) || !ag_json_exists(early) ? modern : early;
    ag_mufflon_warn_of_rival(object, "ior", "refractionIndex");
    *k = 0.0f;
    if (ag_json_kind_of(value) != AG_JSON_ARRAY)
        return ag_mufflon_positive(value, n, err);
    if (ag_json_count(value) != 2)
        return ag_json_fail(value, err, "expected a number or [n, k]");
    return ag_mufflon_positive(ag_json_at(value, 0), n, err) &&
           ag_mufflon_non_negative(ag_json_at(value, 1), k, err);
}

/* A colour or a texture; `fallback` if it is absent. */
static bool read_input(ag_json value, place at, ag_texture_use use, float fallback, ag_input *out,
                       ag_error *err) {
    *out = (ag_input){.value = ag_grey(ag_json_exists(value) ? 1.0f : fallback)};
    if (ag_json_kind_of(value) == AG_JSON_STRING)
        return ag_mufflon_texture(value, at.tree->assets, use, &out->texture, err);
    return !ag_json_exists(value) || ag_mufflon_color(value, &out->value, err);
}

static bool read_albedo(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    return read_input(ag_json_get(json, "albedo"), at, AG_TEXTURE_COLOR, 0.5f, &layer->albedo, err);
}

static bool read_alphas(ag_json value, place at, ag_input *out, ag_error *err) {
    if (ag_json_kind_of(value) != AG_JSON_ARRAY)
        return read_input(value, at, AG_TEXTURE_VECTOR, 0.5f, out, err);
    const size_t count = ag_json_count(value);
    float angle = 0.0f; /* Only files before version 1.2 have one. */
    if (count != 2 && count != 3)
        return ag_json_fail(value, err, "expected a number, two numbers or a texture");
    if (count == 3 && !ag_json_float(ag_json_at(value, 2), &angle, err))
        return false;
    if (angle != 0.0f)
        ag_json_warn(value, "the angle of an anisotropic roughness is ignored");
    return ag_mufflon_non_negative(ag_json_at(value, 0), &out->value.r, err) &&
           ag_mufflon_non_negative(ag_json_at(value, 1), &out->value.g, err);
}

static bool read_microfacets(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    static const char *const ndfs[] = {
        [AG_NDF_GGX] = "GGX", [AG_NDF_BECKMANN] = "BS", [AG_NDF_COSINE] = "Cos"};
    static const char *const models[] = {[AG_SHADOWING_V_CAVITY] = "vcavity", [AG_SHADOWING_SMITH] = "smith"};
    size_t ndf = AG_NDF_GGX;
    size_t model = AG_SHADOWING_V_CAVITY;
    if (!AG_JSON_OPTIONAL(ag_mufflon_kind, json, "ndf", ndfs, AG_COUNT_OF(ndfs), "using GGX", &ndf, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_kind, json, "shadowingModel", models, AG_COUNT_OF(models),
                          "using vcavity", &model, err))
        return false;
    layer->ndf = (ag_ndf)ndf;
    layer->shadowing = (ag_shadowing)model;
    return read_alphas(ag_json_get(json, "roughness"), at, &layer->roughness, err);
}

/* A surface has one medium behind it, so the first layer that refracts decides for all. */
static bool read_inside(ag_json json, place at, ag_error *err) {
    ag_medium medium = {.ior = at.fresnel_ior};
    float extinction = 0.0f;
    if ((medium.ior == 0.0f && !ag_mufflon_index(json, &medium.ior, &extinction, err)) ||
        !AG_JSON_OPTIONAL(ag_mufflon_color, json, "absorption", &medium.absorption, err))
        return false;
    if (extinction > 0.0f)
        return ag_json_fail(json, err, "a conductor cannot refract; use a \"fresnel\" layer");
    if (!at.tree->refracts)
        at.tree->material->inside = medium;
    else if (medium.ior != at.tree->material->inside.ior)
        ag_json_warn(json, "an earlier layer of this material has another index of refraction, which holds");
    else if (!ag_rgb_equal(medium.absorption, at.tree->material->inside.absorption))
        ag_json_warn(json, "an earlier layer of this material has another absorption, which holds");
    at.tree->refracts = true;
    return true;
}

static bool read_lambert(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, "albedo");
    layer->kind = AG_BSDF_LAMBERT;
    return read_albedo(json, at, layer, err);
}

static bool read_oren_nayar(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, "albedo", "roughness");
    layer->kind = AG_BSDF_OREN_NAYAR;
    return read_albedo(json, at, layer, err) &&
           read_input(ag_json_get(json, "roughness"), at, AG_TEXTURE_VECTOR, 1.0f, &layer->roughness, err);
}

static bool read_torrance(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, MICROFACET_KEYS, "albedo");
    layer->kind = AG_BSDF_TORRANCE;
    return read_albedo(json, at, layer, err) && read_microfacets(json, at, layer, err);
}

static bool read_walter(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, MICROFACET_KEYS, INDEX_KEYS, "absorption");
    layer->kind = AG_BSDF_WALTER;
    return read_microfacets(json, at, layer, err) && read_inside(json, at, err);
}

static bool read_dielectric(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    if (!read_walter(json, at, layer, err))
        return false;
    layer->kind = AG_BSDF_DIELECTRIC;
    return true;
}

static bool read_table(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, "file");
    layer->kind = AG_BSDF_TABLE;
    return ag_mufflon_table(ag_json_get(json, "file"), at.tree->assets, &layer->table, err);
}

static bool read_radiance(ag_json json, place at, ag_input *out, ag_error *err) {
    const ag_json radiance = ag_json_get(json, "radiance");
    const ag_json temperature = ag_json_get(json, "temperature");
    *out = (ag_input){.value = ag_grey(1.0f)};
    ag_mufflon_warn_of_rival(json, "radiance", "temperature");
    if (ag_json_exists(radiance))
        return read_input(radiance, at, AG_TEXTURE_RADIANCE, 0.0f, out, err);
    if (ag_json_kind_of(temperature) == AG_JSON_STRING)
        return ag_mufflon_temperature_texture(temperature, at.tree->assets, &out->texture, err);
    if (ag_json_exists(temperature))
        return ag_mufflon_temperature(temperature, &out->value, err);
    return ag_json_fail(json, err, "needs \"radiance\" or \"temperature\"");
}

static void add_emission(tree *whole, ag_input emission) {
    const ag_rgb value = emission.value;
    emission.value = (ag_rgb){ag_max(value.r, 0.0f), ag_max(value.g, 0.0f), ag_max(value.b, 0.0f)};
    if (ag_rgb_max(emission.value) > 0.0f)
        whole->emissions[whole->material->emission_count++] = emission;
}

static bool read_emissive(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    (void)layer;
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, "radiance", "temperature", "scale");
    ag_input emission;
    ag_rgb scale = ag_grey(1.0f);
    if (!read_radiance(json, at, &emission, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_color, json, "scale", &scale, err))
        return false;
    emission.value = ag_rgb_scale(ag_rgb_mul(emission.value, scale), at.weight);
    if (!isfinite(ag_rgb_mean(ag_rgb_add(emission.value, at.tree->plain_emission))))
        return ag_json_fail(json, err, "is too bright for a float");
    if (!emission.texture)
        at.tree->plain_emission = ag_rgb_add(at.tree->plain_emission, emission.value);
    else if (at.weight < 0.0f)
        ag_json_warn(json, "textured emission with a negative factor is left out");
    else
        add_emission(at.tree, emission);
    return true;
}

static place below(place at, float weight) {
    at.depth++;
    at.weight *= weight;
    return at;
}

static bool read_blend(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, "layerA", "layerB", "factorA", "factorB");
    return ag_json_float(ag_json_get(json, "factorA"), &layer->factors[0], err) &&
           ag_json_float(ag_json_get(json, "factorB"), &layer->factors[1], err) &&
           read_layer(ag_json_get(json, "layerA"), below(at, layer->factors[0]), &layer->children[0], err) &&
           read_layer(ag_json_get(json, "layerB"), below(at, layer->factors[1]), &layer->children[1], err);
}

static float reflectance_head_on(double outer_n, double n, double k) {
    return (float)(((n - outer_n) * (n - outer_n) + k * k) / ((n + outer_n) * (n + outer_n) + k * k));
}

/* Emission has no half vector, so its layers are weighted as if they were seen head on. */
static bool read_fresnel(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, COMMON_KEYS, INDEX_KEYS, "layerReflection", "layerRefraction");
    layer->kind = AG_BSDF_FRESNEL;
    if (!ag_mufflon_index(json, &layer->ior, &layer->extinction, err))
        return false;
    if (at.fresnel_ior == 0.0f && layer->extinction == 0.0f)
        at.fresnel_ior = layer->ior;
    const float f = reflectance_head_on(at.tree->material->outside.ior, layer->ior, layer->extinction);
    return read_layer(ag_json_get(json, "layerReflection"), below(at, f), &layer->children[0], err) &&
           read_layer(ag_json_get(json, "layerRefraction"), below(at, 1.0f - f), &layer->children[1], err);
}

static float mean_of(const ag_input *input) {
    return ag_clamp(input->value.r * (input->texture ? input->texture->mean.r : 1.0f), 0.0f, 1.0f);
}

/* Blender's Principled shader, which the exporter writes although the format lacks it. */
static bool read_disney(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    ag_json_warn(json, "the type \"disney\" is not part of the format; approximating it from baseColor, "
                       "metallic, roughness, specTrans and ior");
    ag_bsdf_node *parts = ag_arena_alloc(at.tree->arena, 2, sizeof *parts);
    if (!parts)
        return ag_fail_out_of_memory(err, ag_json_file(json));
    ag_bsdf_node *opaque = &parts[0];
    ag_input transmission;
    opaque->kind = AG_BSDF_EPIC;
    if (!read_input(ag_json_get(json, "baseColor"), at, AG_TEXTURE_COLOR, 0.5f, &opaque->albedo, err) ||
        !read_input(ag_json_get(json, "metallic"), at, AG_TEXTURE_VECTOR, 0.0f, &opaque->metalness, err) ||
        !read_input(ag_json_get(json, "roughness"), at, AG_TEXTURE_VECTOR, 0.5f, &opaque->roughness, err) ||
        !read_input(ag_json_get(json, "specTrans"), at, AG_TEXTURE_VECTOR, 0.0f, &transmission, err))
        return false;
    const float clear = mean_of(&transmission) * (1.0f - mean_of(&opaque->metalness));
    const float roughness = mean_of(&opaque->roughness);
    parts[1] = (ag_bsdf_node){.kind = AG_BSDF_DIELECTRIC, .roughness.value = ag_grey(roughness * roughness)};
    *layer = clear > 0.0f ? (ag_bsdf_node){.kind = AG_BSDF_BLEND,
                                           .children = {opaque, &parts[1]},
                                           .factors = {1.0f - clear, clear}}
                          : *opaque;
    return clear == 0.0f || read_inside(json, at, err);
}

static bool read_principled(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    ag_material *material = at.tree->material;
    if (at.depth > 0)
        return ag_json_fail(json, err,
                            "\"principled\" is a whole material, and cannot be a layer of another");
    if (!ag_mufflon_principled(json, at.tree->assets, at.tree->arena, material, err))
        return false;
    *layer = *material->bsdf;
    at.tree->emissions[0] = material->emissions[0];
    return true;
}

static bool read_unknown(ag_json json, place at, ag_bsdf_node *layer, ag_error *err) {
    (void)json, (void)at, (void)err;
    *layer = (ag_bsdf_node){.kind = AG_BSDF_LAMBERT, .albedo.value = ag_grey(0.5f)};
    return true;
}

static bool choose_reader(ag_json json, layer_reader **out, ag_error *err) {
    static const char *const types[] = {"lambert",    "orennayar", "torrance", "walter",
                                        "microfacet", "glass",     "emissive", "blend",
                                        "fresnel",    "ssdd",      "disney",   "principled"};
    static layer_reader *const readers[] = {read_lambert,    read_oren_nayar, read_torrance, read_walter,
                                            read_dielectric, read_dielectric, read_emissive, read_blend,
                                            read_fresnel,    read_table,      read_disney,   read_principled,
                                            read_unknown};
    size_t type = AG_COUNT_OF(types);
    if (!ag_json_expect(json, AG_JSON_OBJECT, err))
        return false;
    if (ag_json_count(json) == 0) /* What the exporter leaves of a material that it cannot convert. */
        ag_json_warn(json, "the material is empty; using grey");
    else if (!ag_mufflon_kind(ag_json_get(json, "type"), types, AG_COUNT_OF(types), "using grey", &type, err))
        return false;
    *out = readers[type];
    return true;
}

static void warn_of_top_keys(ag_json layer) {
    static const char *const keys[] = {AG_MUFFLON_TOP_KEYS};
    for (size_t i = 0; i < AG_COUNT_OF(keys); i++)
        if (ag_json_exists(ag_json_get(layer, keys[i])))
            ag_json_warn(ag_json_get(layer, keys[i]),
                         "\"%s\" counts only at the top of a material; ignoring it in a layer", keys[i]);
}

static bool read_layer(ag_json json, place at, const ag_bsdf_node **out, ag_error *err) {
    layer_reader *reader = read_unknown;
    if (!choose_reader(json, &reader, err))
        return false;
    if (at.depth >= AG_MAX_BSDF_DEPTH)
        return ag_json_fail(json, err, "layers are nested past the limit of %d", AG_MAX_BSDF_DEPTH);
    if (reader != read_blend && reader != read_fresnel && ++at.tree->leaf_count > AG_MAX_BSDF_LEAVES)
        return ag_json_fail(json, err, "the material has more than the limit of %d layers",
                            AG_MAX_BSDF_LEAVES);
    if (at.depth > 0)
        warn_of_top_keys(json);
    ag_bsdf_node layer = {.kind = AG_BSDF_BLEND};
    if (!reader(json, at, &layer, err))
        return false;
    const bool is_branch = layer.kind == AG_BSDF_BLEND || layer.kind == AG_BSDF_FRESNEL;
    if (is_branch && !layer.children[0] && !layer.children[1])
        return true;
    *out = ag_arena_copy(at.tree->arena, &layer, 1, sizeof layer);
    return *out || ag_fail_out_of_memory(err, ag_json_file(json));
}

bool ag_mufflon_layers(ag_json material, ag_mufflon_assets *assets, ag_arena *arena, ag_material *out,
                       ag_error *err) {
    tree whole = {.assets = assets, .arena = arena, .material = out};
    out->inside = out->outside;
    if (!read_layer(material, (place){.tree = &whole, .weight = 1.0f}, &out->bsdf, err))
        return false;
    if (ag_rgb_max(ag_rgb_scale(whole.plain_emission, -1.0f)) > 0.0f)
        ag_json_warn(material, "emission that adds up to less than 0 is left out");
    add_emission(&whole, (ag_input){.value = whole.plain_emission});
    out->emissions = ag_arena_copy(arena, whole.emissions, out->emission_count, sizeof *out->emissions);
    return out->emissions || ag_fail_out_of_memory(err, ag_json_file(material));
}
