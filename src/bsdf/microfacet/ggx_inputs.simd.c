#include "bsdf/microfacet/ggx_inputs.h"

#include "bsdf/microfacet/roughness.h"
#include "image/texture/texture.h"

static const float LEAST_ROUGH_ALPHA = 1e-3f;

static vvec2 alpha_of(vvec2 given, vmask is_square) {
    const vvec2 root = {vsafe_sqrt(given.x), vsafe_sqrt(given.y)}, alpha = v2_select(is_square, root, given);
    const vmask rough = vmax(alpha.x, alpha.y) >= LEAST_ROUGH_ALPHA;
    return (vvec2){vkeep(rough, vclamp(alpha.x, 0.0f, AG_MAX_ALPHA)),
                   vkeep(rough, vclamp(alpha.y, 0.0f, AG_MAX_ALPHA))};
}

/* Its least red in the first lane, and its greatest in the others. */
static vfloat extremes_of(const ag_input *input) {
    const float a = input->value.r * (input->texture != NULL ? input->texture->minimum.r : 1.0f),
                b = input->value.r * (input->texture != NULL ? input->texture->maximum.r : 1.0f);
    return vselect(vlane_index() == 0, vfloat_of(ag_min(a, b)), vfloat_of(ag_max(a, b)));
}

ag_alpha_range ag_alpha_range_of(const ag_input *roughness) {
    const ag_input *along = &roughness[AG_ROUGHNESS_ALONG], *across = &roughness[AG_ROUGHNESS_ACROSS];
    const vvec2 alpha = alpha_of((vvec2){extremes_of(along), extremes_of(across)},
                                 vmask_of(roughness[AG_ROUGHNESS_IS_SQUARE].value.r > 0.0f));
    return (ag_alpha_range){{alpha.x[0], alpha.y[0]},
                            {alpha.x[1], alpha.y[1]},
                            along->texture != NULL || across->texture != NULL};
}

ag_lobe_record ag_make_ggx_lobe(const ag_flattening *state, ag_bsdf_kind kind, ag_alpha_range range,
                                float factor) {
    ag_lobe_record lobe = ag_make_lobe(state, kind, NULL, 0, factor);
    lobe.flags |= AG_LOBE_CORRELATED_GGX | (range.is_mapped ? AG_LOBE_ROUGHNESS_INPUTS : 0u);
    lobe.roughness = range.low;
    return lobe;
}

vvec2 ag_read_alpha(const ag_lobe_group *group, uint32_t first) {
    return alpha_of((vvec2){ag_read_input(group, first + AG_ROUGHNESS_ALONG).x,
                            ag_read_input(group, first + AG_ROUGHNESS_ACROSS).x},
                    ag_read_factor(group, first + AG_ROUGHNESS_IS_SQUARE).x > 0.0f);
}

void ag_set_alpha(ag_lobe *lobe, vvec2 alpha, vfloat eta, vmask active) {
    lobe->roughness = v2_select(active, alpha, lobe->roughness);
    ag_roughness_to_alpha(lobe, eta, active);
}

void ag_read_roughness(const ag_lobe_group *group, uint32_t first, ag_lobe *lobe) {
    const vmask mapped = group->lanes & ag_lobe_has(lobe, AG_LOBE_ROUGHNESS_INPUTS);
    if (vany(mapped))
        ag_set_alpha(lobe, ag_read_alpha(group, first), *group->eta, mapped);
}
