#include "bsdf/core/flatten.h"

#include "base/memory.h"
#include "bsdf/core/class.h"

static uint32_t microfacet_flags(const ag_bsdf_node *node) {
    static const uint32_t NDFS[] = {
        [AG_NDF_GGX] = AG_LOBE_GGX, [AG_NDF_BECKMANN] = AG_LOBE_BECKMANN, [AG_NDF_COSINE] = AG_LOBE_COSINE};
    return NDFS[node->ndf] | (node->shadowing == AG_SHADOWING_SMITH ? AG_LOBE_SMITH : AG_LOBE_V_CAVITY);
}

ag_lobe_record ag_make_lobe(const ag_flattening *state, ag_bsdf_kind kind, const ag_bsdf_node *node,
                            uint32_t uses, float factor) {
    const ag_bsdf_class *class = ag_bsdf_class_of(kind);
    ag_lobe_record lobe = {.color = ag_grey(factor), .flags = kind | AG_LOBE_PRESENT | class->flags};
    lobe.flags |= class->albedo != NULL ? AG_LOBE_DIRECTIONAL_ALBEDO : 0u;
    if (uses & AG_USES_ALBEDO) {
        lobe.color = ag_rgb_mul(lobe.color, node->albedo.value);
        lobe.albedo_map = node->albedo.texture;
        lobe.flags |= lobe.albedo_map != NULL ? AG_LOBE_ALBEDO_MAP : 0u;
        lobe.flags |= state->material->uses_vertex_color ? AG_LOBE_VERTEX_COLOR : 0u;
    }
    if (uses & (AG_USES_ROUGHNESS | AG_USES_MICROFACETS)) {
        lobe.roughness = (ag_vec2){node->roughness.value.r, node->roughness.value.g};
        lobe.roughness_map = node->roughness.texture;
        lobe.flags |= lobe.roughness_map != NULL ? AG_LOBE_ROUGHNESS_MAP : 0u;
    }
    if (uses & AG_USES_MICROFACETS)
        lobe.flags |= microfacet_flags(node);
    return lobe;
}

static bool append_lobe(ag_flattening *state, ag_node_weight weight, ag_lobe_record lobe,
                        bool continues_group) {
    if (state->lobe_count == AG_MAX_BSDF_LEAVES)
        return ag_fail(state->err, state->file, "material \"%s\" has more than %d lobes",
                       state->material->name, AG_MAX_BSDF_LEAVES);
    if (!isfinite(lobe.color.r + lobe.color.g + lobe.color.b))
        return ag_fail(state->err, state->file, "material \"%s\" has a weight that is too large",
                       state->material->name);
    lobe.flags |= weight.under_fresnel ? AG_LOBE_UNDER_FRESNEL : 0u;
    lobe.last_step = weight.last_step;
    lobe.mask = weight.mask;
    state->continues_group[state->lobe_count] = continues_group;
    state->lobes[state->lobe_count++] = lobe;
    return true;
}

bool ag_add_lobe(ag_flattening *state, ag_node_weight weight, ag_lobe_record lobe) {
    const bool is_black = lobe.color.r == 0.0f && lobe.color.g == 0.0f && lobe.color.b == 0.0f;
    return (is_black && !(lobe.flags & AG_LOBE_PRINCIPLED)) || append_lobe(state, weight, lobe, false);
}

bool ag_store_inputs(ag_flattening *state, ag_input_list inputs, uint32_t *first_input) {
    ag_materials *materials = state->materials;
    if (!ag_reserve(&materials->inputs, &materials->input_capacity, materials->input_count + inputs.count,
                    sizeof *materials->inputs))
        return ag_fail_out_of_memory(state->err, state->file);
    *first_input = (uint32_t)materials->input_count;
    for (uint32_t i = 0; i < inputs.count; i++) {
        const ag_input *input = &inputs.items[i];
        materials->inputs[materials->input_count++] =
            (ag_input_record){input->value, input->texture != NULL, input->texture};
    }
    return true;
}

bool ag_add_lobe_group(ag_flattening *state, ag_node_weight weight, const ag_lobe_record *lobes,
                       uint32_t count, ag_bsdf_kind kind, ag_input_list inputs) {
    for (uint32_t i = 0; i < count; i++)
        if (!append_lobe(state, weight, lobes[i], i > 0))
            return false;
    ag_lobe_record *last = &state->lobes[state->lobe_count - 1];
    last->flags |= AG_LOBE_ENDS_GROUP;
    last->group = kind + AG_BSDF_KIND_COUNT * count;
    return ag_store_inputs(state, inputs, &last->first_input);
}

bool ag_flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    if (node == NULL || weight.factor == 0.0f)
        return true;
    const ag_bsdf_class *class = ag_bsdf_class_of(node->kind);
    if (class->flatten != NULL)
        return class->flatten(state, node, weight);
    const ag_lobe_record lobe =
        ag_make_lobe(state, node->kind, node, ag_bsdf_kind_info_of(node->kind)->uses, weight.factor);
    return class->read_inputs != NULL ? ag_add_lobe_group(state, weight, &lobe, 1, node->kind, node->inputs)
                                      : ag_add_lobe(state, weight, lobe);
}
