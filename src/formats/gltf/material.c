#include "formats/gltf/material.h"

#include "formats/gltf/texture.h"
#include "scene/principled.h"

/* At this index all light is reflected, so the specular tint is the reflectance itself. */
static const float MIRROR_IOR = 1000.0f;
static const float UNBOUNDED = 1e18f;

typedef struct reader {
    ag_gltf_document *document;
    ag_arena *arena;
    ag_material *material;
    ag_gltf_needs *needs;
    ag_error *err;
    ag_principled principled;
} reader;

/* A parameter that is a factor, times a channel of a texture. */
typedef struct parameter {
    const char *extension; /* NULL: of pbrMetallicRoughness. */
    const char *factor, *texture;
    ag_view_channel channel; /* AG_CHANNEL_RGB is a colour, in sRGB. */
    float fallback, most;
    ag_principled_input input;
} parameter;

static const parameter METALLIC_ROUGHNESS[] = {
    {NULL, "metallicFactor", "metallicRoughnessTexture", AG_CHANNEL_BLUE, 1, 1, AG_PRINCIPLED_METALLIC},
    {NULL, "roughnessFactor", "metallicRoughnessTexture", AG_CHANNEL_GREEN, 1, 1, AG_PRINCIPLED_ROUGHNESS},
    {"KHR_materials_specular", "specularFactor", "specularTexture", AG_CHANNEL_ALPHA, 1, 2,
     AG_PRINCIPLED_SPECULAR_LEVEL},
    {"KHR_materials_specular", "specularColorFactor", "specularColorTexture", AG_CHANNEL_RGB, 1, 1e6f,
     AG_PRINCIPLED_SPECULAR_TINT},
    {"KHR_materials_transmission", "transmissionFactor", "transmissionTexture", AG_CHANNEL_RED, 0, 1,
     AG_PRINCIPLED_TRANSMISSION},
    {"KHR_materials_clearcoat", "clearcoatFactor", "clearcoatTexture", AG_CHANNEL_RED, 0, 1,
     AG_PRINCIPLED_COAT_WEIGHT},
    {"KHR_materials_clearcoat", "clearcoatRoughnessFactor", "clearcoatRoughnessTexture", AG_CHANNEL_GREEN, 0,
     1, AG_PRINCIPLED_COAT_ROUGHNESS},
    {"KHR_materials_sheen", "sheenColorFactor", "sheenColorTexture", AG_CHANNEL_RGB, 0, 1,
     AG_PRINCIPLED_SHEEN_TINT},
    {"KHR_materials_sheen", "sheenRoughnessFactor", "sheenRoughnessTexture", AG_CHANNEL_ALPHA, 0, 1,
     AG_PRINCIPLED_SHEEN_ROUGHNESS}};

static ag_texture_view view_of(ag_view_channel channel, bool is_srgb) {
    ag_texture_view view = ag_plain_view();
    view.channel = channel;
    view.is_srgb = is_srgb;
    return view;
}

static bool read_texture(const reader *self, ag_json info, ag_texture_view view, const ag_texture **out) {
    return ag_gltf_read_texture(self->document, info, view, self->needs, self->arena, out, self->err);
}

/* One number, or an array of them, brought into [0, most]. They stay as they are if the value is absent. */
static bool read_factors(const reader *self, ag_json value, size_t count, float most, float *out) {
    if (!ag_json_exists(value))
        return true;
    if (!(count == 1 ? ag_json_float(value, out, self->err) : ag_json_floats(value, count, out, self->err)))
        return false;
    for (size_t i = 0; i < count; i++) {
        const float clamped = ag_clamp(out[i], 0.0f, most);
        if (fabsf(clamped - out[i]) > 1e-4f)
            ag_json_warn(value, "%s is clamped to the range from 0 to %g", ag_json_key(value), (double)most);
        out[i] = clamped;
    }
    return true;
}

static bool read_parameter(const reader *self, ag_json object, const parameter *which, ag_input *out) {
    const bool is_color = which->channel == AG_CHANNEL_RGB;
    float factors[3] = {which->fallback, which->fallback, which->fallback};
    if (!read_factors(self, ag_json_get(object, which->factor), is_color ? 3 : 1, which->most, factors))
        return false;
    *out = (ag_input){.value = is_color ? (ag_rgb){factors[0], factors[1], factors[2]} : ag_grey(factors[0])};
    return ag_rgb_max(out->value) == 0.0f || read_texture(self, ag_json_get(object, which->texture),
                                                          view_of(which->channel, is_color), &out->texture);
}

static bool read_alpha(const reader *self, ag_json json, ag_json texture, float factor) {
    static const char *const modes[] = {
        [AG_ALPHA_OPAQUE] = "OPAQUE", [AG_ALPHA_MASK] = "MASK", [AG_ALPHA_BLEND] = "BLEND"};
    size_t mode = AG_ALPHA_OPAQUE;
    ag_alpha alpha = {
        .factor = factor, .cutoff = 0.5f, .uses_vertex_alpha = self->material->uses_vertex_color};
    if (!AG_JSON_OPTIONAL(ag_json_choice, json, "alphaMode", modes, AG_COUNT_OF(modes), &mode, self->err))
        return false;
    if (mode == AG_ALPHA_OPAQUE)
        return true;
    alpha.mode = (ag_alpha_mode)mode;
    if (!read_factors(self, ag_json_get(json, "alphaCutoff"), 1, UNBOUNDED, &alpha.cutoff) ||
        !read_texture(self, texture, view_of(AG_CHANNEL_ALPHA, false), &alpha.texture))
        return false;
    self->material->alpha = alpha;
    self->needs->alphas = true;
    return true;
}

static bool read_base(reader *self, ag_json json, ag_json factor, ag_json texture) {
    ag_input *base = &self->principled.inputs[AG_PRINCIPLED_BASE_COLOR];
    float rgba[4] = {1.0f, 1.0f, 1.0f, 1.0f};
    if (!read_factors(self, factor, 4, 1.0f, rgba))
        return false;
    base->value = (ag_rgb){rgba[0], rgba[1], rgba[2]};
    return read_texture(self, texture, view_of(AG_CHANNEL_RGB, true), &base->texture) &&
           read_alpha(self, json, texture, rgba[3]);
}

static bool read_normal_map(const reader *self, ag_json info, const ag_texture **out) {
    ag_texture_view view = ag_plain_view();
    float scale = 1.0f;
    if (!AG_JSON_OPTIONAL(ag_json_float_in, info, "scale", -1e6f, 1e6f, &scale, self->err))
        return false;
    ag_view_scale_normals(&view, scale, scale);
    if (!read_texture(self, info, view, out))
        return false;
    self->needs->tangents |= *out != NULL;
    return true;
}

static bool read_emission(reader *self, ag_json json) {
    static const parameter color = {
        .factor = "emissiveFactor", .texture = "emissiveTexture", .channel = AG_CHANNEL_RGB, .most = 1e9f};
    const ag_json extension = ag_gltf_extension(json, "KHR_materials_emissive_strength");
    ag_input *emission = &self->principled.emission;
    float strength = 1.0f;
    if (!read_parameter(self, json, &color, emission) ||
        !read_factors(self, ag_json_get(extension, "emissiveStrength"), 1, UNBOUNDED, &strength))
        return false;
    emission->value = ag_rgb_scale(emission->value, strength);
    return true;
}

static bool read_anisotropy(reader *self, ag_json json) {
    ag_input *inputs = self->principled.inputs;
    float strength = 0.0f, radians = 0.0f;
    if (!read_factors(self, ag_json_get(json, "anisotropyStrength"), 1, 1.0f, &strength) ||
        !AG_JSON_OPTIONAL(ag_json_float, json, "anisotropyRotation", &radians, self->err))
        return false;
    if (strength == 0.0f)
        return true;
    const float turns = radians / (2.0f * AG_PI);
    inputs[AG_PRINCIPLED_ANISOTROPY].value = ag_grey(strength);
    inputs[AG_PRINCIPLED_ANISOTROPY_ROTATION].value = ag_grey(turns - floorf(turns));
    self->needs->tangents = true;
    return read_texture(self, ag_json_get(json, "anisotropyTexture"), ag_plain_view(),
                        &inputs[AG_PRINCIPLED_ANISOTROPY_MAP].texture);
}

/* White light turns into the attenuation colour over the attenuation distance, by Beer's law. */
static bool read_volume(reader *self, ag_json json) {
    float thickness = 0.0f, distance = 0.0f, color[3] = {1.0f, 1.0f, 1.0f};
    if (!read_factors(self, ag_json_get(json, "thicknessFactor"), 1, INFINITY, &thickness) ||
        !read_factors(self, ag_json_get(json, "attenuationColor"), 3, 1.0f, color) ||
        !read_factors(self, ag_json_get(json, "attenuationDistance"), 1, INFINITY, &distance))
        return false;
    self->principled.inputs[AG_PRINCIPLED_THIN].value = ag_grey(thickness > 0.0f ? 0.0f : 1.0f);
    if (thickness == 0.0f || distance == 0.0f ||
        self->principled.inputs[AG_PRINCIPLED_TRANSMISSION].value.r == 0.0f)
        return true;
    for (int i = 0; i < 3; i++) /* Black would absorb infinitely. */
        color[i] = ag_min(logf(1.0f / ag_max(color[i], 1e-30f)) / distance, UNBOUNDED);
    self->material->inside.absorption = (ag_rgb){color[0], color[1], color[2]};
    return true;
}

static bool read_metallic_roughness(reader *self, ag_json json) {
    const ag_json pbr = ag_json_get(json, "pbrMetallicRoughness");
    const ag_json coat = ag_gltf_extension(json, "KHR_materials_clearcoat");
    ag_principled *principled = &self->principled;
    ag_input *inputs = principled->inputs;
    for (const parameter *which = METALLIC_ROUGHNESS;
         which < METALLIC_ROUGHNESS + AG_COUNT_OF(METALLIC_ROUGHNESS); which++)
        if (!read_parameter(self, which->extension ? ag_gltf_extension(json, which->extension) : pbr, which,
                            &inputs[which->input]))
            return false;
    inputs[AG_PRINCIPLED_SPECULAR_LEVEL].value =
        ag_rgb_scale(inputs[AG_PRINCIPLED_SPECULAR_LEVEL].value, 0.5f);
    inputs[AG_PRINCIPLED_SHEEN_WEIGHT].value =
        ag_grey(ag_rgb_max(inputs[AG_PRINCIPLED_SHEEN_TINT].value) > 0.0f ? 1.0f : 0.0f);
    if (!read_factors(self, ag_json_get(ag_gltf_extension(json, "KHR_materials_ior"), "ior"), 1, MIRROR_IOR,
                      &principled->ior))
        return false;
    if (principled->ior == 0.0f) /* The extension's way to say infinity. */
        principled->ior = MIRROR_IOR;
    return read_normal_map(self, ag_json_get(coat, "clearcoatNormalTexture"),
                           &inputs[AG_PRINCIPLED_COAT_NORMAL].texture) &&
           read_anisotropy(self, ag_gltf_extension(json, "KHR_materials_anisotropy")) &&
           read_volume(self, ag_gltf_extension(json, "KHR_materials_volume"));
}

static bool read_specular_glossiness(reader *self, ag_json json) {
    static const parameter specular = {.factor = "specularFactor",
                                       .texture = "specularGlossinessTexture",
                                       .channel = AG_CHANNEL_RGB,
                                       .fallback = 1.0f,
                                       .most = 1.0f};
    ag_input *roughness = &self->principled.inputs[AG_PRINCIPLED_ROUGHNESS];
    float glossiness = 1.0f;
    if (!read_parameter(self, json, &specular, &self->principled.inputs[AG_PRINCIPLED_SPECULAR_TINT]) ||
        !read_factors(self, ag_json_get(json, "glossinessFactor"), 1, 1.0f, &glossiness))
        return false;
    ag_texture_view complement = view_of(AG_CHANNEL_ALPHA, false);
    complement.scale = ag_grey(-glossiness);
    complement.offset = ag_grey(1.0f);
    if (!read_texture(self, ag_json_get(json, specular.texture), complement, &roughness->texture))
        return false;
    roughness->value = ag_grey(roughness->texture ? 1.0f : 1.0f - glossiness);
    self->principled.ior = MIRROR_IOR;
    return true;
}

static void warn_of_unknown_keys(ag_json json, ag_json pbr) {
    static const char *const of_material[] = {
        "name",          "extensions",       "extras",          "pbrMetallicRoughness",
        "normalTexture", "occlusionTexture", "emissiveTexture", "emissiveFactor",
        "alphaMode",     "alphaCutoff",      "doubleSided"};
    static const char *const of_pbr[] = {
        "extensions",     "extras",          "baseColorFactor",         "baseColorTexture",
        "metallicFactor", "roughnessFactor", "metallicRoughnessTexture"};
    ag_json_warn_unknown_keys(json, of_material, AG_COUNT_OF(of_material));
    if (ag_json_kind_of(pbr) == AG_JSON_OBJECT)
        ag_json_warn_unknown_keys(pbr, of_pbr, AG_COUNT_OF(of_pbr));
}

static bool read_definition(reader *self, ag_json json) {
    const ag_json pbr = ag_json_get(json, "pbrMetallicRoughness");
    const ag_json glossy = ag_gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
    const bool is_unlit = ag_json_exists(ag_gltf_extension(json, "KHR_materials_unlit"));
    const bool is_glossy = ag_json_exists(glossy) && !is_unlit;
    ag_material *material = self->material;
    warn_of_unknown_keys(json, pbr);
    /* The normal map is first, since tangents follow the first texture coordinates. */
    if (!ag_gltf_expect_optional(pbr, AG_JSON_OBJECT, self->err) ||
        (!is_unlit && !read_normal_map(self, ag_json_get(json, "normalTexture"), &material->normal_map)) ||
        !(is_glossy ? read_base(self, json, ag_json_get(glossy, "diffuseFactor"),
                                ag_json_get(glossy, "diffuseTexture"))
                    : read_base(self, json, ag_json_get(pbr, "baseColorFactor"),
                                ag_json_get(pbr, "baseColorTexture"))))
        return false;
    if (is_unlit) {
        material->unlit = ag_arena_copy(self->arena, &self->principled.inputs[AG_PRINCIPLED_BASE_COLOR], 1,
                                        sizeof(ag_input));
        return material->unlit || ag_fail_out_of_memory(self->err, self->document->path);
    }
    if (ag_json_exists(ag_json_get(json, "occlusionTexture")))
        ag_json_warn(ag_json_get(json, "occlusionTexture"),
                     "occlusion maps are ignored: occlusion is traced");
    if (!(is_glossy ? read_specular_glossiness(self, glossy) : read_metallic_roughness(self, json)) ||
        !read_emission(self, json))
        return false;
    if (!ag_principled_apply(&self->principled, self->arena, material))
        return ag_fail_out_of_memory(self->err, self->document->path);
    material->emits_both_sides = material->emission_count > 0;
    return true;
}

bool ag_gltf_read_material(ag_gltf_document *document, uint32_t index, bool has_vertex_colors,
                           ag_arena *arena, ag_material *material, ag_gltf_needs *needs, ag_error *err) {
    const bool is_default = index == AG_GLTF_NONE;
    *material = ag_material_named(is_default ? "default" : ag_gltf_name(document, AG_GLTF_MATERIAL, index));
    material->uses_vertex_color = has_vertex_colors;
    *needs = (ag_gltf_needs){0};
    reader self = {document, arena, material, needs, err, ag_principled_defaults()};
    return read_definition(&self,
                           is_default ? (ag_json){0} : ag_gltf_item(document, AG_GLTF_MATERIAL, index));
}
