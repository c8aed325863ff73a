#include "formats/pbrt/shapes/needs.h"

#include "scene/ggx_nodes.h"

static bool any_node(const ag_bsdf_node *node, bool (*test)(const ag_bsdf_node *)) {
    return node && (test(node) || any_node(node->children[0], test) || any_node(node->children[1], test));
}

static bool any_texture(const ag_input *inputs, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (inputs[i].texture)
            return true;
    return false;
}

static bool is_textured(const ag_bsdf_node *node) {
    return node->albedo.texture || node->metalness.texture || node->roughness.texture ||
           any_texture(node->inputs.items, node->inputs.count);
}

static bool is_uneven(const ag_input *roughness) {
    const ag_input *along = &roughness[AG_ROUGHNESS_ALONG], *across = &roughness[AG_ROUGHNESS_ACROSS];
    return along->texture != across->texture || along->value.r != across->value.r;
}

static bool is_anisotropic(const ag_bsdf_node *node) {
    const ag_input *inputs = node->inputs.items;
    if (node->kind == AG_BSDF_COATED_CONDUCTOR)
        return is_uneven(inputs) || is_uneven(&inputs[AG_COAT_INPUT_COUNT]);
    return (node->kind == AG_BSDF_CONDUCTOR || node->kind == AG_BSDF_GGX_DIELECTRIC ||
            node->kind == AG_BSDF_COATED_DIFFUSE) &&
           is_uneven(inputs);
}

bool ag_needs_tangents(const ag_material *material) {
    return ag_material_has_relief(material) || any_node(material->bsdf, is_anisotropic);
}

bool ag_needs_uvs(const ag_material *material) {
    return ag_needs_tangents(material) || material->alpha.texture ||
           any_texture(material->emissions, material->emission_count) ||
           any_node(material->bsdf, is_textured);
}
