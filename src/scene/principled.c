#include "scene/principled.h"

#include "image/texture/texture.h"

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

static ag_rgb mean_of(const ag_input *input, float most) {
    const ag_rgb mean = input->texture ? ag_rgb_mul(input->value, input->texture->mean) : input->value;
    return (ag_rgb){ag_clamp(mean.r, 0.0f, most), ag_clamp(mean.g, 0.0f, most), ag_clamp(mean.b, 0.0f, most)};
}

/* Lights emit alike in all directions, so the coat and the sheen take the share that they would over all
 * directions and the whole surface. Their mean albedos are fits, for a smooth coat. */
static ag_rgb mean_transmittance(const ag_input *inputs) {
    const float coat = mean_of(&inputs[AG_PRINCIPLED_COAT_WEIGHT], 1.0f).r,
                ior = ag_max(mean_of(&inputs[AG_PRINCIPLED_COAT_IOR], 1.0f / MIN_IOR).r, 1.0f),
                roughness = mean_of(&inputs[AG_PRINCIPLED_SHEEN_ROUGHNESS], 1.0f).r;
    const float sheen = mean_of(&inputs[AG_PRINCIPLED_SHEEN_WEIGHT], 1.0f).r *
                        ag_rgb_max(mean_of(&inputs[AG_PRINCIPLED_SHEEN_TINT], 1.0f));
    const float passes =
        (1.0f - coat * (ior - 1.0f) / (ior + 4.0f)) * (1.0f - sheen * 0.45f * roughness * roughness);
    const float length =
        2.0f * ior / (ior + sqrtf(ior * ior - 1.0f)); /* Of the mean path through the coat. */
    const ag_rgb tint = mean_of(&inputs[AG_PRINCIPLED_COAT_TINT], 1.0f);
    const ag_rgb left = {powf(tint.r, length), powf(tint.g, length), powf(tint.b, length)};
    return ag_rgb_scale(ag_rgb_add(ag_grey(1.0f - coat), ag_rgb_scale(left, coat)), passes);
}

bool ag_principled_apply(const ag_principled *principled, ag_arena *arena, ag_material *material) {
    const ag_bsdf_node node = {
        .kind = AG_BSDF_PRINCIPLED,
        .ior = principled->ior < MIN_IOR ? MIN_IOR : principled->ior,
        .inputs = {ag_arena_copy(arena, principled->inputs, AG_PRINCIPLED_INPUT_COUNT, sizeof(ag_input)),
                   AG_PRINCIPLED_INPUT_COUNT}};
    ag_input emission = principled->emission;
    emission.value = ag_rgb_mul(emission.value, mean_transmittance(principled->inputs));
    material->bsdf = ag_arena_copy(arena, &node, 1, sizeof node);
    material->emissions = ag_arena_copy(arena, &emission, 1, sizeof emission);
    material->emission_count = ag_rgb_max(emission.value) > 0.0f;
    if (node.inputs.items == NULL || material->bsdf == NULL || material->emissions == NULL)
        return false;
    if (ag_principled_refracts(&node))
        material->inside.ior = node.ior;
    return true;
}
