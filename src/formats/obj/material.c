#include "formats/obj/material.h"

#include "formats/blame.h"
#include "scene/principled.h"

static const float BUMP_HEIGHT = 0.01f; /* In widths of the map, for -bm 1. The format gives it no unit. */

typedef struct mapping {
    const char *name;
    const ag_mtl_material *source;
    ag_builder *builder;
    ag_principled principled;
    ag_material material;
    bool is_out_of_memory;
} mapping;

static float number_or(const ag_mtl_material *source, ag_mtl_value which, float otherwise) {
    const ag_rgb value = source->values[which];
    if (!source->has[which])
        return otherwise;
    return ag_rgb_equal(value, ag_grey(value.r)) ? value.r : ag_rgb_mean(value);
}

static ag_rgb clamped(ag_rgb color, float most) {
    return (ag_rgb){ag_clamp(color.r, 0.0f, most), ag_clamp(color.g, 0.0f, most),
                    ag_clamp(color.b, 0.0f, most)};
}

static void set(mapping *self, ag_principled_input input, float value) {
    self->principled.inputs[input].value = ag_grey(ag_clamp(value, 0.0f, 1.0f));
}

static void set_base_color(mapping *self, ag_mtl_value which) {
    const ag_rgb given = self->source->values[which], color = clamped(given, 1.0f);
    if (!ag_rgb_equal(color, given))
        ag_note(&self->builder->notes, "%s:%u: warning: keeping the colour of \"%s\" between 0 and 1",
                self->source->file, self->source->line, self->name);
    self->principled.inputs[AG_PRINCIPLED_BASE_COLOR].value = color;
}

static void warn_of_ranges(const mapping *self) {
    static const struct {
        ag_mtl_value which;
        float most;
    } RANGES[] = {{AG_MTL_KS, INFINITY}, {AG_MTL_KE, INFINITY}, {AG_MTL_NS, 1000}, {AG_MTL_D, 1},
                  {AG_MTL_TR, 1},        {AG_MTL_PR, 1},        {AG_MTL_PM, 1},    {AG_MTL_PS, 1},
                  {AG_MTL_PC, 4},        {AG_MTL_PCR, 1},       {AG_MTL_ANISO, 1}};
    const ag_mtl_material *source = self->source;
    for (size_t i = 0; i < AG_COUNT_OF(RANGES); i++) {
        const ag_rgb given = source->values[RANGES[i].which];
        if (!ag_rgb_equal(given, clamped(given, RANGES[i].most)))
            ag_note(&self->builder->notes, "%s:%u: warning: %s of \"%s\" is %s", source->file, source->line,
                    ag_mtl_keyword(RANGES[i].which), self->name,
                    ag_rgb_max(given) > RANGES[i].most ? "too large" : "negative");
    }
}

/* Blender's rules, but for the transmission. */
static void map_numbers(mapping *self) {
    const ag_mtl_material *source = self->source;
    const float illum = number_or(source, AG_MTL_ILLUM, 1.0f), index = number_or(source, AG_MTL_NI, 0.0f);
    const float exponent = number_or(source, AG_MTL_NS, illum == 2.0f ? 1000.0f : 0.0f);
    const bool reflects = illum >= 3.0f && illum <= 8.0f;
    if (source->has[AG_MTL_KD])
        set_base_color(self, AG_MTL_KD);
    self->principled.inputs[AG_PRINCIPLED_SPECULAR_LEVEL].value =
        ag_grey(ag_max(number_or(source, AG_MTL_KS, illum == 2.0f ? 1.0f : 0.0f), 0.0f));
    set(self, AG_PRINCIPLED_ROUGHNESS,
        number_or(source, AG_MTL_PR, 1.0f - sqrtf(ag_clamp(exponent / 1000.0f, 0.0f, 1.0f))));
    set(self, AG_PRINCIPLED_METALLIC,
        number_or(source, AG_MTL_PM, reflects ? number_or(source, AG_MTL_KA, 1.0f) : 0.0f));
    set(self, AG_PRINCIPLED_SHEEN_WEIGHT, number_or(source, AG_MTL_PS, 0.0f));
    set(self, AG_PRINCIPLED_COAT_WEIGHT, 0.25f * number_or(source, AG_MTL_PC, 0.0f));
    if (source->has[AG_MTL_PCR])
        set(self, AG_PRINCIPLED_COAT_ROUGHNESS, source->values[AG_MTL_PCR].r);
    set(self, AG_PRINCIPLED_ANISOTROPY, number_or(source, AG_MTL_ANISO, 0.0f));
    self->principled.inputs[AG_PRINCIPLED_ANISOTROPY_ROTATION].value =
        ag_grey(number_or(source, AG_MTL_ANISOR, 0.0f));
    if (index > 0.0f)
        self->principled.ior = index;
    self->principled.emission.value = clamped(source->values[AG_MTL_KE], INFINITY);
    const float transparency = number_or(source, AG_MTL_TR, 0.0f); /* MeshLab writes Tr 1 for opaque. */
    self->material.alpha.factor =
        number_or(source, AG_MTL_D, transparency < 1.0f ? 1.0f - transparency : 1.0f);
}

/* Maya writes `illum 4` and `Ni 1` on everything, names it after a shading group, and puts its opacity in Tf.
 */
static bool is_mayas(const mapping *self) {
    const ag_mtl_material *source = self->source;
    return number_or(source, AG_MTL_ILLUM, 0.0f) == 4.0f && source->has[AG_MTL_TF] &&
           (number_or(source, AG_MTL_NI, 0.0f) == 1.0f || strstr(self->name, "SG") ||
            strstr(self->name, "ShadingGroup"));
}

static bool is_glass(const mapping *self) {
    const ag_mtl_material *source = self->source;
    const float illum = number_or(source, AG_MTL_ILLUM, 0.0f);
    if (number_or(source, AG_MTL_TF, 1.0f) <= 0.0f)
        return false;
    return illum == 6.0f || illum == 7.0f ||
           ((illum == 4.0f || illum == 9.0f) && self->material.alpha.factor >= 1.0f &&
            (source->has[AG_MTL_TF] || (illum == 4.0f && !source->has[AG_MTL_D] && !source->has[AG_MTL_TR])));
}

static bool is_mirror(const ag_mtl_material *source) {
    const float illum = number_or(source, AG_MTL_ILLUM, 0.0f);
    return (illum == 3.0f || illum == 5.0f || illum == 8.0f) && !source->maps[AG_MTL_MAP_KD].reference &&
           number_or(source, AG_MTL_KD, 0.0f) <= 0.1f && number_or(source, AG_MTL_KS, 0.0f) > 0.1f;
}

static void map_classical_surface(mapping *self) {
    const ag_mtl_material *source = self->source;
    const float filter = number_or(source, AG_MTL_TF, 0.0f), illum = number_or(source, AG_MTL_ILLUM, 0.0f);
    const bool is_clear = !is_mayas(self) && is_glass(self), is_metal = is_mirror(source);
    if (illum == 4.0f || illum == 6.0f || illum == 7.0f)
        set(self, AG_PRINCIPLED_METALLIC, 0.0f);
    if ((is_clear || is_metal) && !source->has[AG_MTL_NS])
        set(self, AG_PRINCIPLED_ROUGHNESS, 0.0f);
    if (is_mayas(self)) {
        self->principled.ior = self->principled.ior == 1.0f ? 1.5f : self->principled.ior;
        if (filter > 0.0f && !source->has[AG_MTL_D])
            self->material.alpha.factor = filter;
    } else if (is_clear) {
        set(self, AG_PRINCIPLED_TRANSMISSION, 1.0f);
        set(self, AG_PRINCIPLED_SPECULAR_LEVEL, 0.5f);
        set(self, AG_PRINCIPLED_BASE_COLOR, 1.0f);
        if (source->has[AG_MTL_TF])
            set_base_color(self, AG_MTL_TF);
        self->material.alpha.factor = 1.0f;
    } else if (is_metal) {
        set(self, AG_PRINCIPLED_METALLIC, 1.0f);
        set_base_color(self, AG_MTL_KS);
    } else if (filter < 1.0f && self->material.alpha.factor >= 1.0f) { /* 3ds Max writes d again as Tf. */
        set(self, AG_PRINCIPLED_TRANSMISSION, filter);
    }
}

static const ag_texture *view_of(mapping *self, const ag_mtl_map *map, const ag_texture_view *view) {
    const ag_texture *texture = ag_view_picture(map->picture, view, &self->builder->description->arena);
    self->is_out_of_memory |= !texture;
    return texture;
}

/* A map takes the number's place. One that is not read as RGB is data, and is linear. */
static void use_map(mapping *self, ag_mtl_slot slot, ag_view_channel channel, ag_input *input) {
    const ag_mtl_map *map = &self->source->maps[slot];
    ag_texture_view view = map->view;
    view.is_srgb = view.filters_encoded = channel == AG_CHANNEL_RGB;
    if (view.channel == AG_CHANNEL_RGB)
        view.channel = channel;
    if (map->picture)
        *input = (ag_input){ag_grey(1.0f), view_of(self, map, &view)};
}

/* Normals lean little from +z on the whole, so their map is light blue. */
static bool looks_like_normals(const ag_picture *picture) {
    const ag_channel_summary *rgb = picture->summaries[0];
    return rgb[2].mean > 0.7f && rgb[2].mean > 0.5f * (rgb[0].mean + rgb[1].mean) + 0.15f;
}

static void map_relief(mapping *self) {
    const ag_mtl_map *normals = &self->source->maps[AG_MTL_MAP_NORMAL];
    const ag_mtl_map *bumps = &self->source->maps[AG_MTL_MAP_BUMP], *map = normals->picture ? normals : bumps;
    if (!map->picture)
        return;
    if (normals->picture && bumps->picture && bumps->picture != normals->picture)
        ag_note(&self->builder->notes,
                "%s:%u: warning: skipping the bump map of \"%s\", which has a normal map", self->source->file,
                bumps->line, self->name);
    ag_texture_view view = map->view;
    const bool is_height = map == bumps && !looks_like_normals(map->picture);
    const float factor = ag_clamp(map->bump_factor * (is_height ? view.scale.r : 1.0f), -1e6f, 1e6f);
    view.channel = is_height ? AG_CHANNEL_BUMPS : AG_CHANNEL_RGB;
    view.bump_height = is_height ? BUMP_HEIGHT * factor : 0.0f;
    ag_view_scale_normals(&view, is_height ? 1.0f : factor, is_height ? 1.0f : factor);
    self->material.normal_map = view_of(self, map, &view);
}

static void map_textures(mapping *self) {
    ag_input *inputs = self->principled.inputs, *emission = &self->principled.emission;
    use_map(self, AG_MTL_MAP_KD, AG_CHANNEL_RGB, &inputs[AG_PRINCIPLED_BASE_COLOR]);
    use_map(self, AG_MTL_MAP_KS, AG_CHANNEL_LUMINANCE, &inputs[AG_PRINCIPLED_SPECULAR_LEVEL]);
    use_map(self, AG_MTL_MAP_ROUGHNESS, AG_CHANNEL_LUMINANCE, &inputs[AG_PRINCIPLED_ROUGHNESS]);
    use_map(self, AG_MTL_MAP_METALLIC, AG_CHANNEL_LUMINANCE, &inputs[AG_PRINCIPLED_METALLIC]);
    use_map(self, AG_MTL_MAP_SHEEN, AG_CHANNEL_LUMINANCE, &inputs[AG_PRINCIPLED_SHEEN_WEIGHT]);
    const float strength = ag_max(ag_rgb_max(emission->value), 1.0f);
    use_map(self, AG_MTL_MAP_KE, AG_CHANNEL_RGB, emission);
    if (emission->texture)
        emission->value = ag_grey(strength);
    map_relief(self);
}

static void map_alpha(mapping *self) {
    const ag_picture *picture = self->source->maps[AG_MTL_MAP_D].picture;
    ag_input alpha = {.value = ag_grey(ag_clamp(self->material.alpha.factor, 0.0f, 1.0f))};
    /* A colour map that is named again for its alpha has none to give if it is opaque. */
    const bool is_by_alpha =
        picture && (ag_picture_has_alpha(picture) || picture == self->source->maps[AG_MTL_MAP_KD].picture);
    use_map(self, AG_MTL_MAP_D, is_by_alpha ? AG_CHANNEL_ALPHA : AG_CHANNEL_LUMINANCE, &alpha);
    self->material.alpha =
        alpha.texture || alpha.value.r < 1.0f
            ? (ag_alpha){.mode = AG_ALPHA_BLEND, .factor = alpha.value.r, .texture = alpha.texture}
            : (ag_alpha){0};
    if (alpha.value.r == 0.0f)
        ag_note(&self->builder->notes, "%s:%u: warning: \"%s\" is invisible, as its d is 0",
                self->source->file, self->source->line, self->name);
}

bool ag_obj_add_material(ag_builder *builder, const char *name, const ag_mtl_material *source,
                         bool has_colors, ag_error *err) {
    mapping self = {name, source, builder, ag_principled_defaults(), ag_material_named(name), false};
    warn_of_ranges(&self);
    map_numbers(&self);
    if (source->is_blenders || source->has[AG_MTL_PR] || source->has[AG_MTL_PM])
        set(&self, AG_PRINCIPLED_TRANSMISSION, number_or(source, AG_MTL_TF, 0.0f));
    else
        map_classical_surface(&self);
    map_textures(&self);
    map_alpha(&self);
    /* A scan that has both holds the same colours in them. */
    self.material.uses_vertex_color = has_colors && !self.principled.inputs[AG_PRINCIPLED_BASE_COLOR].texture;
    if (self.is_out_of_memory ||
        !ag_principled_apply(&self.principled, &builder->description->arena, &self.material))
        return ag_fail_out_of_memory(err, source->file);
    self.material.emits_both_sides = self.material.emission_count > 0;
    return ag_builder_add_material(builder, &self.material, NULL, err) ||
           ag_blame_line(source->file, source->line, err);
}
