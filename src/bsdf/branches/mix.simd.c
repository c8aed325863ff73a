#include "bsdf/branches/mix.h"

#include "base/memory.h"
#include "bsdf/core/class.h"

void ag_apply_masks(const ag_materials *materials, const ag_surface *surface, vmask active, ag_lobe *lobe) {
    vuint mask = (vuint)AG_GATHER_ROW(materials->lobes, mask, lobe->record, active).xyz.x;
    for (active &= mask != 0u; vany(active); active &= mask != 0u) {
        const vrow row = AG_GATHER_ROW(materials->masks, factor, mask, active);
        const vfloat texel = AG_LOOK_UP_MAPS(materials->masks, texture, mask, surface, active).x;
        const vfloat amount = vclamp(row.xyz.x * texel, 0.0f, 1.0f);
        const vfloat weight = vselect((vuint)row.xyz.y != 0u, amount, 1.0f - amount);
        lobe->color = v3_select(active, v3_scale(lobe->color, weight), lobe->color);
        mask = (vuint)row.xyz.z;
    }
}

static bool add_mask(ag_flattening *state, const ag_input *amount, uint32_t child, ag_node_weight *weight) {
    ag_materials *materials = state->materials;
    if (!ag_reserve(&materials->masks, &materials->mask_capacity, materials->mask_count + 1,
                    sizeof *materials->masks))
        return ag_fail_out_of_memory(state->err, state->file);
    materials->masks[materials->mask_count] = (ag_mask_record){
        .factor = amount->value.r, .child = child, .parent = weight->mask, .texture = amount->texture};
    weight->mask = (uint32_t)materials->mask_count++;
    return true;
}

static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_input *amount = node->inputs.items;
    const float share = ag_clamp(amount->value.r, 0.0f, 1.0f);
    for (uint32_t child = 0; child < 2; child++) {
        ag_node_weight own = weight;
        if (amount->texture == NULL)
            own.factor *= child == 0 ? 1.0f - share : share;
        else if (!add_mask(state, amount, child, &own))
            return false;
        if (!ag_flatten(state, node->children[child], own))
            return false;
    }
    return true;
}

const ag_bsdf_class ag_mix_class = {.flatten = flatten};
