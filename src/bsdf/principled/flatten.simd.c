#include "bsdf/core/class.h"
#include "scene/principled.h"

static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_bsdf_node base = {.albedo = node->inputs.items[AG_PRINCIPLED_BASE_COLOR]};
    ag_note(state->notes, "%s: warning: material \"%s\": only its base colour is rendered", state->file,
            state->material->name);
    return ag_add_lobe(state, weight, ag_make_lobe(state, AG_BSDF_LAMBERT, &base, AG_USES_ALBEDO, 1.0f));
}

const ag_bsdf_class ag_principled_class = {.flatten = flatten};
