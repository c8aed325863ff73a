#include "scene/material.h"

#include "image/texture/formula.h"

const ag_bsdf_kind_info *ag_bsdf_kind_info_of(ag_bsdf_kind kind) {
#define INFO(KIND, stem, name, uses, input_count) {name, uses, input_count},
    static const ag_bsdf_kind_info KINDS[] = {AG_BSDF_KINDS(INFO)};
#undef INFO
    return &KINDS[kind];
}

bool ag_alpha_blends(const ag_alpha *alpha) {
    const float least = alpha->texture ? alpha->texture->minimum.r : 1.0f;
    return alpha->mode == AG_ALPHA_BLEND &&
           (alpha->uses_vertex_alpha || alpha->factor < 0.0f || alpha->factor * least < 1.0f);
}

bool ag_emission_needs_details(const ag_material *material) {
    for (uint32_t i = 0; i < material->emission_count; i++)
        if (ag_alpha_dims_emission(&material->alpha) || ag_uses_second_uvs(material->emissions[i].texture))
            return true;
    return false;
}

static bool is_finite(ag_rgb color) {
    return isfinite(color.r) && isfinite(color.g) && isfinite(color.b);
}

static bool are_finite(const ag_input *inputs, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (!is_finite(inputs[i].value))
            return false;
    return true;
}

static bool node_is_finite(const ag_bsdf_node *node) {
    return is_finite(node->albedo.value) && is_finite(node->metalness.value) &&
           is_finite(node->roughness.value) && isfinite(node->factors[0]) && isfinite(node->factors[1]) &&
           isfinite(node->ior) && isfinite(node->extinction) &&
           are_finite(node->inputs.items, node->inputs.count);
}

static bool has_children(const ag_bsdf_node *node) {
    return node->children[0] != NULL || node->children[1] != NULL;
}

static bool check_node(const ag_bsdf_node *node, ag_error *err) {
    if ((uint32_t)node->kind >= AG_BSDF_KIND_COUNT)
        return ag_fail(err, NULL, "a node is of the unknown kind %d", (int)node->kind);
    const ag_bsdf_kind_info *kind = ag_bsdf_kind_info_of(node->kind);
    const uint32_t input_count = node->inputs.items != NULL ? node->inputs.count : 0;
    if (input_count != kind->input_count || input_count != node->inputs.count)
        return ag_fail(err, NULL, "a node of kind \"%s\" needs a list of %u inputs", kind->name,
                       kind->input_count);
    const char *fault = NULL;
    if (!node_is_finite(node))
        fault = "has a number that is not finite";
    else if ((uint32_t)node->ndf > AG_NDF_COSINE || (uint32_t)node->shadowing > AG_SHADOWING_SMITH)
        fault = "has an unknown model of microfacets";
    else if ((kind->uses & AG_USES_TABLE) && node->table == NULL)
        fault = "needs a table";
    else if ((kind->uses & AG_USES_IOR) && (node->ior <= 0.0f || node->extinction < 0.0f))
        fault = "needs an index of refraction above 0, and an extinction that is not negative";
    else if (!(kind->uses & AG_USES_CHILDREN) && has_children(node))
        fault = "cannot have children";
    return fault == NULL || ag_fail(err, NULL, "a node of kind \"%s\" %s", kind->name, fault);
}

/* The two limits also end the walk where nodes are shared or form a cycle. */
static bool check_tree(const ag_bsdf_node *node, uint32_t depth, uint32_t *leaf_count, ag_error *err) {
    if (node == NULL)
        return true;
    if (!check_node(node, err))
        return false;
    if (!has_children(node))
        return ++*leaf_count <= AG_MAX_TREE_LEAVES ||
               ag_fail(err, NULL, "the nodes have more than the limit of %d leaves", AG_MAX_TREE_LEAVES);
    if (depth == AG_MAX_BSDF_DEPTH)
        return ag_fail(err, NULL, "the nodes are nested past the limit of %d", AG_MAX_BSDF_DEPTH);
    return check_tree(node->children[0], depth + 1, leaf_count, err) &&
           check_tree(node->children[1], depth + 1, leaf_count, err);
}

static bool check_medium(const ag_medium *medium, const char *side, ag_error *err) {
    if (!(medium->ior > 0.0f && isfinite(medium->ior)))
        return ag_fail(err, NULL, "the index of refraction %s must be finite and above 0", side);
    return is_finite(medium->absorption) || ag_fail(err, NULL, "the absorption %s is not finite", side);
}

static bool phong_is_finite(const ag_phong *phong) {
    return is_finite(phong->color) && isfinite(phong->diffuse) && isfinite(phong->specular) &&
           isfinite(phong->shine) && isfinite(phong->transmittance);
}

static bool check_alpha(const ag_alpha *alpha, ag_error *err) {
    if ((uint32_t)alpha->mode > AG_ALPHA_BLEND)
        return ag_fail(err, NULL, "the alpha mode is unknown");
    return (isfinite(alpha->factor) && isfinite(alpha->cutoff)) ||
           ag_fail(err, NULL, "the alpha or its cutoff is not finite");
}

static bool check_unlit(const ag_material *material, ag_error *err) {
    if (material->unlit == NULL)
        return true;
    if (material->bsdf != NULL || material->emission_count > 0 || material->shows_environment)
        return ag_fail(err, NULL, "an unlit material cannot scatter or emit");
    return are_finite(material->unlit, 1) || ag_fail(err, NULL, "the unlit colour is not finite");
}

static bool check_emissions(const ag_material *material, ag_error *err) {
    if (material->emission_count > 0 && material->emissions == NULL)
        return ag_fail(err, NULL, "the list of emissions is missing");
    if (!are_finite(material->emissions, material->emission_count))
        return ag_fail(err, NULL, "an emission is not finite");
    for (uint32_t i = 0; i < material->emission_count; i++) {
        const ag_texture *texture = material->emissions[i].texture;
        if (texture && texture->formula && texture->formula->needs_more_than_uv)
            return ag_fail(err, NULL,
                           "an emission's formula may depend only on the first texture coordinates");
    }
    return true;
}

bool ag_material_check(const ag_material *material, ag_error *err) {
    if (!check_emissions(material, err))
        return false;
    if (!isfinite(material->displacement.bias) || !isfinite(material->displacement.scale))
        return ag_fail(err, NULL, "the displacement is not finite");
    if (material->phong != NULL && !phong_is_finite(material->phong))
        return ag_fail(err, NULL, "the Phong model has a number that is not finite");
    if ((uint32_t)material->hidden_side > AG_SIDE_BACK)
        return ag_fail(err, NULL, "the hidden side is unknown");
    uint32_t leaf_count = 0;
    return check_alpha(&material->alpha, err) && check_unlit(material, err) &&
           check_medium(&material->outside, "outside", err) &&
           check_medium(&material->inside, "inside", err) && check_tree(material->bsdf, 0, &leaf_count, err);
}
