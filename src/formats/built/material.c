/* Materials: the tree of nodes for each type, and what all types share. */
#include "formats/built/inputs.h"
#include "formats/ssdd/ssdd.h"
#include "scene/ggx_nodes.h"

typedef struct maker {
    ag_scene_builder *builder;
    const ag_material_spec *spec;
    ag_built_inputs inputs;
    ag_material material;
    ag_built_traits traits;
    ag_error *err;
} maker;

static ag_rgb color(const maker *self, ag_built_input which) {
    return self->inputs.values[which].value;
}

static float number(const maker *self, ag_built_input which) {
    return color(self, which).r;
}

/* Copies the node, with its inputs. */
static bool set_bsdf(maker *self, ag_bsdf_node node) {
    ag_arena *arena = &self->builder->description.arena;
    node.inputs.items = ag_arena_copy(arena, node.inputs.items, node.inputs.count, sizeof(ag_input));
    self->material.bsdf = node.inputs.items ? ag_arena_copy(arena, &node, 1, sizeof node) : NULL;
    return self->material.bsdf || ag_fail_out_of_memory(self->err, NULL);
}

static bool make_principled(maker *self) {
    const ag_input *inputs = self->inputs.values;
    ag_material *material = &self->material;
    ag_principled principled = {.ior = number(self, AG_INPUT_IOR), .emission = inputs[AG_INPUT_EMISSION]};
    const float thin = inputs[AG_PRINCIPLED_THIN].value.r;
    if (thin != 0.0f && thin != 1.0f)
        return ag_fail(self->err, NULL, "\"thin\" has %g, which is neither 0 nor 1", (double)thin);
    memcpy(principled.inputs, inputs, sizeof principled.inputs);
    if (!ag_principled_apply(&principled, &self->builder->description.arena, material))
        return ag_fail_out_of_memory(self->err, NULL);
    self->traits.can_be_part = false;
    self->traits.needs_tangents |= ag_principled_uses(material->bsdf, AG_PRINCIPLED_ANISOTROPY) ||
                                   inputs[AG_PRINCIPLED_COAT_NORMAL].texture != NULL;
    if (ag_principled_refracts(material->bsdf))
        material->inside.absorption = color(self, AG_INPUT_ABSORPTION);
    else if (ag_rgb_max(color(self, AG_INPUT_ABSORPTION)) > 0.0f)
        ag_note(&self->builder->notes, "%s: warning: \"%s\" is no solid that transmits, so it cannot absorb",
                self->builder->description.file, material->name);
    return true;
}

static bool make_lambert(maker *self) {
    const ag_input albedo = self->inputs.values[AG_INPUT_ALBEDO];
    return ag_rgb_max(albedo.value) == 0.0f ||
           set_bsdf(self, (ag_bsdf_node){.kind = AG_BSDF_LAMBERT, .albedo = albedo});
}

static ag_bsdf_node microfacets(const maker *self, ag_bsdf_kind kind) {
    return (ag_bsdf_node){.kind = kind,
                          .roughness = self->inputs.values[AG_INPUT_GGX_ALPHA],
                          .ndf = AG_NDF_GGX,
                          .shadowing = AG_SHADOWING_SMITH};
}

static bool make_mirror(maker *self) {
    ag_bsdf_node node = microfacets(self, AG_BSDF_TORRANCE);
    node.albedo = self->inputs.values[AG_INPUT_ALBEDO];
    return set_bsdf(self, node);
}

/* Its node takes indices relative to the medium in front. */
static bool make_conductor(maker *self) {
    if (!self->inputs.is_given[AG_INPUT_ETA] || !self->inputs.is_given[AG_INPUT_K])
        return ag_fail(self->err, NULL, "a conductor needs \"eta\" and \"k\"");
    const float scale = 1.0f / self->material.outside.ior;
    const ag_input inputs[AG_METAL_INPUT_COUNT] = {
        [AG_METAL_ROUGHNESS + AG_ROUGHNESS_ALONG] = self->inputs.values[AG_INPUT_GGX_ALPHA],
        [AG_METAL_ROUGHNESS + AG_ROUGHNESS_ACROSS] = self->inputs.values[AG_INPUT_GGX_ALPHA],
        [AG_METAL_INDEX].value = ag_rgb_scale(color(self, AG_INPUT_ETA), scale),
        [AG_METAL_EXTINCTION].value = ag_rgb_scale(color(self, AG_INPUT_K), scale)};
    return set_bsdf(self,
                    (ag_bsdf_node){.kind = AG_BSDF_CONDUCTOR, .inputs = {inputs, AG_METAL_INPUT_COUNT}});
}

static bool make_dielectric(maker *self) {
    self->material.inside = (ag_medium){number(self, AG_INPUT_IOR), color(self, AG_INPUT_ABSORPTION)};
    self->traits.refracts = true;
    return set_bsdf(self, microfacets(self, AG_BSDF_DIELECTRIC));
}

static bool make_tabulated(maker *self) {
    ag_scene_builder *builder = self->builder;
    if (!AG_LIST_RESERVE(builder->tables, 1))
        return ag_fail_out_of_memory(self->err, NULL);
    ag_bsdf_table *table = ag_ssdd_load(self->spec->file, &builder->notes, self->err);
    if (!table)
        return false;
    builder->tables.items[builder->tables.count++] = table;
    return ag_built_remember_file(builder, self->spec->file, self->err) &&
           set_bsdf(self, (ag_bsdf_node){.kind = AG_BSDF_TABLE, .table = table});
}

static bool take_part(maker *self, int which, const ag_bsdf_node **out) {
    uint32_t index;
    if (!ag_built_find(self->builder, AG_BUILT_MATERIAL, self->spec->parts[which],
                       which == 0 ? "parts[0]" : "parts[1]", &index, self->err))
        return false;
    const ag_material *part = &self->builder->description.materials[index];
    const ag_built_traits traits = self->builder->traits.items[index];
    ag_medium *inside = &self->material.inside;
    if (!traits.can_be_part)
        return ag_fail(
            self->err, NULL,
            "\"%s\" cannot be a part: it is principled, or has emission, alpha, a normal map or an "
            "outer medium",
            part->name);
    if (traits.refracts && self->traits.refracts &&
        (part->inside.ior != inside->ior || !ag_rgb_equal(part->inside.absorption, inside->absorption)))
        return ag_fail(self->err, NULL,
                       "its parts differ in \"ior\" or \"absorption\", but it has one inside");
    if (traits.refracts)
        *inside = part->inside;
    self->traits.refracts |= traits.refracts;
    self->traits.is_textured |= traits.is_textured;
    *out = part->bsdf;
    return true;
}

static bool make_blend(maker *self) {
    const float weight = number(self, AG_INPUT_WEIGHT);
    ag_bsdf_node node = {.kind = AG_BSDF_BLEND, .factors = {1.0f - weight, weight}};
    if (self->inputs.values[AG_INPUT_WEIGHT].texture)
        node = (ag_bsdf_node){.kind = AG_BSDF_MIX, .inputs = {&self->inputs.values[AG_INPUT_WEIGHT], 1}};
    return take_part(self, 0, &node.children[0]) && take_part(self, 1, &node.children[1]) &&
           ((!node.children[0] && !node.children[1]) || set_bsdf(self, node));
}

static bool (*const MAKERS[])(maker *) = {[AG_PRINCIPLED_MATERIAL] = make_principled,
                                          [AG_LAMBERT_MATERIAL] = make_lambert,
                                          [AG_MIRROR_MATERIAL] = make_mirror,
                                          [AG_CONDUCTOR_MATERIAL] = make_conductor,
                                          [AG_DIELECTRIC_MATERIAL] = make_dielectric,
                                          [AG_TABULATED_MATERIAL] = make_tabulated,
                                          [AG_BLEND_MATERIAL] = make_blend};

static bool check_fields(const ag_material_spec *spec, ag_error *err) {
    if ((unsigned)spec->type >= AG_COUNT_OF(MAKERS))
        return ag_fail(err, NULL, "`type` is no ag_material_type");
    if ((spec->file != NULL) != (spec->type == AG_TABULATED_MATERIAL))
        return ag_fail(err, NULL, "a tabulated material needs a `file`, and no other has one");
    return spec->type == AG_BLEND_MATERIAL || (spec->parts[0] == 0 && spec->parts[1] == 0) ||
           ag_fail(err, NULL, "only a blend has `parts`");
}

static ag_alpha alpha_of(const maker *self) {
    const ag_input *alpha = &self->inputs.values[AG_INPUT_ALPHA];
    const bool is_mask = self->inputs.is_given[AG_INPUT_ALPHA_CUTOFF];
    if (!is_mask && !alpha->texture && alpha->value.r == 1.0f)
        return (ag_alpha){.mode = AG_ALPHA_OPAQUE};
    return (ag_alpha){.mode = is_mask ? AG_ALPHA_MASK : AG_ALPHA_BLEND,
                      .factor = alpha->value.r,
                      .cutoff = number(self, AG_INPUT_ALPHA_CUTOFF),
                      .texture = alpha->texture};
}

static bool make_common(maker *self) {
    const ag_input *inputs = self->inputs.values;
    ag_material *material = &self->material;
    material->outside = (ag_medium){number(self, AG_INPUT_OUTER_IOR), color(self, AG_INPUT_OUTER_ABSORPTION)};
    material->inside = material->outside;
    material->alpha = alpha_of(self);
    material->normal_map = inputs[AG_INPUT_NORMAL_MAP].texture;
    material->emission_count = ag_rgb_max(color(self, AG_INPUT_EMISSION)) > 0.0f;
    material->emissions =
        ag_arena_copy(&self->builder->description.arena, &inputs[AG_INPUT_EMISSION], 1, sizeof *inputs);
    self->traits = (ag_built_traits){.needs_tangents = material->normal_map != NULL, .can_be_part = true};
    for (size_t i = 0; i < AG_INPUT_COUNT; i++) {
        self->traits.is_textured |= inputs[i].texture != NULL;
        self->traits.can_be_part &= i < AG_INPUT_EMISSION || !self->inputs.is_given[i];
    }
    return material->emissions || ag_fail_out_of_memory(self->err, NULL);
}

/* Such a colour is likely to count white as 255. */
static void note_gain(const maker *self, size_t which) {
    const ag_input *input = &self->inputs.values[which];
    const float most =
        ag_rgb_max(input->texture ? ag_rgb_mul(input->value, input->texture->maximum) : input->value);
    if (most > 1.0f)
        ag_note(&self->builder->notes,
                "%s: warning: \"%s\" gains energy: its colour reaches %g, and white is 1",
                self->builder->description.file, self->spec->name, (double)most);
}

static bool add_material(ag_scene_builder *builder, const void *given, ag_error *err) {
    const ag_material_spec *spec = given;
    maker self = {builder, spec, .material = ag_material_named(spec->name), .err = err};
    if (!check_fields(spec, err) || !ag_built_read_inputs(builder, spec, &self.inputs, err) ||
        !make_common(&self) || !MAKERS[spec->type](&self))
        return false;
    note_gain(&self, spec->type == AG_PRINCIPLED_MATERIAL ? AG_PRINCIPLED_BASE_COLOR : AG_INPUT_ALBEDO);
    self.material.emits_both_sides = spec->emits_both_sides && self.material.emission_count > 0;
    return (AG_LIST_RESERVE(builder->traits, 1) || ag_fail_out_of_memory(err, NULL)) &&
           ag_builder_add_material(&builder->checker, &self.material, NULL, err) &&
           AG_LIST_APPEND(builder->traits, self.traits);
}

ag_id ag_scene_builder_add_material(ag_scene_builder *builder, const ag_material_spec *material,
                                    ag_error *err) {
    ag_material_spec spec;
    return ag_built_add(builder, AG_BUILT_MATERIAL, material, &spec, sizeof spec, add_material, err);
}
