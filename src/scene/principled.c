#include "scene/principled.h"

static const float MIN_IOR = 1e-3f;

ag_principled ag_principled_defaults(void) {
    static const float VALUES[AG_PRINCIPLED_INPUT_COUNT] = {
        [AG_PRINCIPLED_BASE_COLOR] = 0.8f,     [AG_PRINCIPLED_ROUGHNESS] = 0.5f,
        [AG_PRINCIPLED_SPECULAR_LEVEL] = 0.5f, [AG_PRINCIPLED_SPECULAR_TINT] = 1.0f,
        [AG_PRINCIPLED_ANISOTROPY_MAP] = 1.0f, [AG_PRINCIPLED_COAT_ROUGHNESS] = 0.03f,
        [AG_PRINCIPLED_COAT_IOR] = 1.5f,       [AG_PRINCIPLED_COAT_TINT] = 1.0f,
        [AG_PRINCIPLED_COAT_NORMAL] = 1.0f,    [AG_PRINCIPLED_SHEEN_TINT] = 1.0f,
        [AG_PRINCIPLED_SHEEN_ROUGHNESS] = 0.5f};
    ag_principled principled = {.ior = 1.5f};
    for (uint32_t i = 0; i < AG_PRINCIPLED_INPUT_COUNT; i++)
        principled.inputs[i].value = ag_grey(VALUES[i]);
    return principled;
}

bool ag_principled_uses(const ag_bsdf_node *node, ag_principled_input input) {
    return node->inputs.items[input].value.r > 0.0f;
}

bool ag_principled_transmits(const ag_bsdf_node *node) {
    const ag_input *metallic = &node->inputs.items[AG_PRINCIPLED_METALLIC];
    return ag_principled_uses(node, AG_PRINCIPLED_TRANSMISSION) &&
           (metallic->value.r < 1.0f || metallic->texture != NULL);
}

bool ag_principled_refracts(const ag_bsdf_node *node) {
    return ag_principled_transmits(node) && !ag_principled_uses(node, AG_PRINCIPLED_THIN);
}

bool ag_principled_apply(const ag_principled *principled, ag_arena *arena, ag_material *material) {
    const ag_bsdf_node node = {
        .kind = AG_BSDF_PRINCIPLED,
        .ior = principled->ior < MIN_IOR ? MIN_IOR : principled->ior,
        .inputs = {ag_arena_copy(arena, principled->inputs, AG_PRINCIPLED_INPUT_COUNT, sizeof(ag_input)),
                   AG_PRINCIPLED_INPUT_COUNT}};
    const ag_input emission = principled->emission;
    material->bsdf = ag_arena_copy(arena, &node, 1, sizeof node);
    material->emissions = ag_arena_copy(arena, &emission, 1, sizeof emission);
    material->emission_count = ag_rgb_max(emission.value) > 0.0f;
    if (node.inputs.items == NULL || material->bsdf == NULL || material->emissions == NULL)
        return false;
    if (ag_principled_refracts(&node))
        material->inside.ior = node.ior;
    return true;
}
