#include "bsdf/limits.h"

#include "base/memory.h"
#include "bsdf/microfacet/roughness.h"
#include "image/texture/texture.h"

static bool is_negative(ag_rgb color) {
    return color.r < 0.0f || color.g < 0.0f || color.b < 0.0f;
}

/* Lambert lobes add up to one, so that is exact while its darkest point is not negative. Any other lobe with
 * a negative weight may outweigh the rest in some direction, and a smooth one always does. */
static bool may_go_negative(const ag_flattening *state) {
    ag_rgb darkest = ag_grey(0.0f);
    bool subtracts = false;
    for (const ag_lobe_record *lobe = state->lobes; lobe < state->lobes + state->lobe_count; lobe++) {
        const bool negative = is_negative(lobe->color);
        const ag_texture *map = lobe->albedo_map;
        const ag_rgb texel = !map ? ag_grey(1.0f) : negative ? map->maximum : map->minimum;
        subtracts |= negative;
        if ((lobe->flags & (AG_LOBE_KIND | AG_LOBE_UNDER_FRESNEL)) == AG_BSDF_LAMBERT)
            darkest = ag_rgb_add(darkest, ag_rgb_mul(lobe->color, texel));
        else if (negative)
            return true;
    }
    return subtracts && is_negative(ag_rgb_add(darkest, ag_grey(1e-6f)));
}

static bool is_too_rough(const ag_flattening *state) {
    for (const ag_lobe_record *lobe = state->lobes; lobe < state->lobes + state->lobe_count; lobe++) {
        const ag_rgb texel = lobe->roughness_map ? lobe->roughness_map->maximum : ag_grey(1.0f);
        const float most = lobe->flags & (AG_LOBE_COSINE | AG_LOBE_SQUARED_ROUGHNESS) ? 1.0f : AG_MAX_ALPHA;
        if ((lobe->flags & AG_LOBE_MICROFACETS) &&
            ag_max(lobe->roughness.x * texel.r, lobe->roughness.y * texel.g) > most)
            return true;
    }
    return false;
}

static bool is_extreme(const ag_material *material, float ior) {
    return ag_relative_ior(material, ior) != ior / material->outside.ior;
}

static bool has_extreme_node(const ag_material *material, const ag_bsdf_node *node) {
    return node &&
           (((ag_bsdf_kind_info_of(node->kind)->uses & AG_USES_IOR) &&
             (is_extreme(material, node->ior) || node->extinction > AG_MAX_ETA * material->outside.ior)) ||
            has_extreme_node(material, node->children[0]) || has_extreme_node(material, node->children[1]));
}

static bool has_extreme_index(const ag_flattening *state) {
    const ag_material *material = state->material;
    return is_extreme(material, material->inside.ior) || has_extreme_node(material, material->bsdf);
}

static const struct {
    bool (*applies)(const ag_flattening *state);
    const char *consequence;
} LIMITS[] = {
    {may_go_negative, "a layer with a negative factor takes away no more than the others scatter in the same "
                      "direction, so a smooth one is left out"},
    {is_too_rough, "a roughness stops at 100, and at 1 for the cosine distribution and Epic's model"},
    {has_extreme_index, "a ratio of indices of refraction is kept between 1/1000 and 1000"},
};

void ag_warn_of_limits(const ag_flattening *state, uint32_t *warned) {
    for (uint32_t i = 0; i < AG_COUNT_OF(LIMITS); i++)
        if (!(*warned >> i & 1) && LIMITS[i].applies(state)) {
            ag_note(state->notes, "%s: warning: material \"%s\": %s", state->file, state->material->name,
                    LIMITS[i].consequence);
            *warned |= UINT32_C(1) << i;
        }
}
