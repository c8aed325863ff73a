/* A principled material becomes one Lambert lobe, which reads the base colour, and a record of its other
 * parts. If it has none, and no bumps, that lobe is all of it. */
#include "bsdf/core/class.h"
#include "bsdf/principled/coat.h"
#include "image/texture/texture.h"

#include <float.h>
#include <stdlib.h>

/* Of an input's red channel, within [0, most]. */
static ag_interval range_of(const ag_bsdf_node *node, ag_principled_input index, float most) {
    const ag_input *input = &node->inputs.items[index];
    const float a = input->value.r * (input->texture != NULL ? input->texture->minimum.r : 1.0f),
                b = input->value.r * (input->texture != NULL ? input->texture->maximum.r : 1.0f);
    return (ag_interval){ag_clamp(ag_min(a, b), 0.0f, most), ag_clamp(ag_max(a, b), 0.0f, most)};
}

static uint32_t parts_of(const ag_bsdf_node *node, float eta) {
    const ag_input *inputs = node->inputs.items, *tint = &inputs[AG_PRINCIPLED_SPECULAR_TINT];
    const bool is_dielectric = range_of(node, AG_PRINCIPLED_METALLIC, 1.0f).low < 1.0f;
    uint32_t parts = 0;
    if (ag_principled_uses(node, AG_PRINCIPLED_METALLIC))
        parts |= AG_HAS_METAL;
    if (is_dielectric && eta != 1.0f && ag_principled_uses(node, AG_PRINCIPLED_SPECULAR_LEVEL))
        parts |= AG_HAS_GLOSS;
    if (ag_principled_transmits(node))
        parts |= ag_principled_refracts(node) ? AG_HAS_GLASS : AG_HAS_SHEET;
    if (parts != 0 && (tint->texture != NULL || !ag_rgb_equal(tint->value, ag_grey(1.0f))))
        parts |= AG_HAS_TINT;
    if (parts != 0 && ag_principled_uses(node, AG_PRINCIPLED_ANISOTROPY))
        parts |=
            AG_HAS_ANISOTROPY | (inputs[AG_PRINCIPLED_ANISOTROPY_MAP].texture ? AG_HAS_ANISOTROPY_MAP : 0);
    if (ag_principled_uses(node, AG_PRINCIPLED_COAT_WEIGHT))
        parts |= AG_HAS_COAT | (inputs[AG_PRINCIPLED_COAT_NORMAL].texture ? AG_HAS_COAT_NORMAL : 0);
    if (ag_principled_uses(node, AG_PRINCIPLED_SHEEN_WEIGHT) &&
        ag_rgb_max(inputs[AG_PRINCIPLED_SHEEN_TINT].value) > 0.0f)
        parts |= AG_HAS_SHEEN;
    return parts;
}

static ag_interval only(float value) {
    return (ag_interval){value, value};
}

static void fill_base_albedos(ag_albedo_tables *tables, const ag_bsdf_node *node,
                              const ag_principled_record *record) {
    ag_interval roughness = range_of(node, AG_PRINCIPLED_ROUGHNESS, 1.0f);
    if (record->parts & AG_HAS_GLASS) {
        ag_fill_albedos(tables, AG_ALBEDO_GLASS, roughness, only(record->eta));
        ag_fill_albedos(tables, AG_ALBEDO_GLASS, roughness, only(1.0f / record->eta));
    }
    if (record->parts &
        AG_HAS_ANISOTROPY) /* The larger alpha stops at 1, and the smaller is at least a tenth. */
        roughness.low *= 0.75f;
    ag_fill_albedos(tables, AG_ALBEDO_MIRROR, roughness, only(1.0f));
    if (!(record->parts & AG_HAS_GLOSS))
        return;
    const ag_interval level = range_of(node, AG_PRINCIPLED_SPECULAR_LEVEL, FLT_MAX);
    const vfloat eta = vfloat_of(record->eta);
    ag_fill_albedos(tables, AG_ALBEDO_GRAZING, roughness,
                    (ag_interval){ag_eta_at_level(eta, vfloat_of(level.low))[0],
                                  ag_eta_at_level(eta, vfloat_of(level.high))[0]});
}

static void fill_coat_albedos(ag_albedo_tables *tables, const ag_bsdf_node *node,
                              const ag_principled_record *record) {
    const ag_interval roughness = range_of(node, AG_PRINCIPLED_COAT_ROUGHNESS, 1.0f),
                      ior = range_of(node, AG_PRINCIPLED_COAT_IOR, FLT_MAX);
    const vfloat outer = vfloat_of(record->outer_ior);
    ag_fill_albedos(tables, AG_ALBEDO_MIRROR, roughness, only(1.0f));
    ag_fill_albedos(
        tables, AG_ALBEDO_GRAZING, roughness,
        (ag_interval){ag_coat_eta(vfloat_of(ior.low), outer)[0], ag_coat_eta(vfloat_of(ior.high), outer)[0]});
}

static bool add_record(ag_flattening *state, const ag_bsdf_node *node, ag_principled_record record) {
    ag_materials *materials = state->materials;
    if (materials->principled == NULL)
        materials->principled = calloc(materials->source_count, sizeof *materials->principled);
    if (materials->albedos == NULL)
        materials->albedos = calloc(1, sizeof *materials->albedos);
    if (materials->principled == NULL || materials->albedos == NULL)
        return ag_fail_out_of_memory(state->err, state->file);
    if (!ag_store_inputs(state, node->inputs, &record.first_input))
        return false;
    materials->principled[state->material - materials->sources] = record;
    fill_base_albedos(materials->albedos, node, &record);
    if (record.parts & AG_HAS_COAT)
        fill_coat_albedos(materials->albedos, node, &record);
    return true;
}

static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_material *material = state->material;
    if (node != material->bsdf)
        return ag_fail(state->err, state->file, "material \"%s\" has a principled node below another",
                       material->name);
    const float eta =
        ag_relative_ior(material, ag_principled_refracts(node) ? material->inside.ior : node->ior);
    const ag_principled_record record = {
        .parts = parts_of(node, eta), .eta = eta, .outer_ior = material->outside.ior};
    const ag_bsdf_node paint = {.albedo = node->inputs.items[AG_PRINCIPLED_BASE_COLOR]};
    ag_lobe_record lobe = ag_make_lobe(state, AG_BSDF_LAMBERT, &paint, AG_USES_ALBEDO, 1.0f);
    lobe.flags |= AG_LOBE_LIFTS_VIEWER;
    const bool is_lambert = record.parts == 0 && material->normal_map == NULL;
    if (!is_lambert)
        lobe.flags |= AG_LOBE_PRINCIPLED | (record.parts & AG_HAS_ANISOTROPY ? AG_LOBE_USES_TANGENT : 0);
    return ag_add_lobe(state, weight, lobe) && (is_lambert || add_record(state, node, record));
}

const ag_bsdf_class ag_principled_class = {.flatten = flatten};
