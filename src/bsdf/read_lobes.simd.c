#include "bsdf/read_lobes.h"

#include "bsdf/branches/mix.h"
#include "bsdf/core/class.h"
#include "bsdf/microfacet/roughness.h"

/* `last` is in the mixture's array, after the other lobes of each group that it ends. */
static void read_groups(const ag_materials *materials, const ag_surface *surface, const vfloat *eta,
                        const vrow *row, ag_lobe *last) {
    const vuint groups = (vuint)row->w;
    for (vmask left = ag_lobe_has(last, AG_LOBE_ENDS_GROUP); vany(left);) {
        const uint32_t code = groups[vfirst(left)], count = code / AG_BSDF_KIND_COUNT;
        const ag_lobe_group group = {.lanes = groups == code,
                                     .first_input = (vuint)row->xyz.z,
                                     .lobes = last - (count - 1),
                                     .lobe_count = count,
                                     .eta = eta,
                                     .surface = surface,
                                     .materials = materials};
        ag_bsdf_class_of((ag_bsdf_kind)(code % AG_BSDF_KIND_COUNT))->read_inputs(&group);
        left &= ~group.lanes;
    }
}

static void read_parameters(const ag_materials *materials, const ag_surface *surface, const vfloat *eta,
                            ag_lobe *lobe) {
    const vrow row = AG_GATHER_ROW(materials->lobes, roughness, lobe->record, vmask_of(true));
    lobe->roughness = (vvec2){row.xyz.x, row.xyz.y};
    if (lobe->any_flags & AG_LOBE_ROUGHNESS_MAP) {
        const vmask mapped = ag_lobe_has(lobe, AG_LOBE_ROUGHNESS_MAP);
        const vrgb texels = AG_LOOK_UP_MAPS(materials->lobes, roughness_map, lobe->record, surface, mapped);
        lobe->roughness = (vvec2){row.xyz.x * texels.x, row.xyz.y * texels.y};
        ag_roughness_to_alpha(lobe, *eta, mapped);
    }
    if (lobe->any_flags & AG_LOBE_ENDS_GROUP)
        read_groups(materials, surface, eta, &row, lobe);
}

AG_INLINE void read_lobe(const ag_materials *materials, const ag_surface *surface, vuint record,
                         const vfloat *eta, ag_lobe *lobe) {
    const vrow row = AG_GATHER_ROW(materials->lobes, color, record, vmask_of(true));
    lobe->record = record;
    lobe->color = row.xyz;
    lobe->roughness = (vvec2){vfloat_of(0.0f), vfloat_of(0.0f)};
    ag_lobe_set_flags(lobe, (vuint)row.w);
    if (lobe->any_flags & AG_LOBE_ALBEDO_MAP)
        lobe->color = v3_mul(lobe->color, AG_LOOK_UP_MAPS(materials->lobes, albedo_map, record, surface,
                                                          ag_lobe_has(lobe, AG_LOBE_ALBEDO_MAP)));
    if (lobe->any_flags & AG_LOBE_VERTEX_COLOR)
        lobe->color = v3_select(ag_lobe_has(lobe, AG_LOBE_VERTEX_COLOR), v3_mul(lobe->color, surface->color),
                                lobe->color);
    if (lobe->any_flags & (AG_LOBE_ROUGH | AG_LOBE_ENDS_GROUP))
        read_parameters(materials, surface, eta, lobe);
    if (lobe->any_flags & AG_LOBE_UNDER_FRESNEL)
        lobe->last_step = AG_GATHER_ROW(materials->lobes, last_step, lobe->record, vmask_of(true));
}

static void read_more_lobes(const ag_materials *materials, const ag_surface *surface, ag_mixture *mixture) {
    vmask active = ag_lobe_has(&mixture->lobes[0], AG_LOBE_HAS_MORE);
    const vrow material = AG_GATHER_ROW(materials->records, second_lobe, surface->material, active);
    mixture->query.eta = material.xyz.z;
    const vmask masked = active & ((vuint)material.w != 0u);
    for (vuint record = (vuint)material.xyz.x; vany(active); record += 1u) {
        read_lobe(materials, surface, record & (vuint)active, &mixture->query.eta,
                  &mixture->lobes[mixture->lobe_count++]);
        active &= (vint)material.xyz.y > (int32_t)mixture->lobe_count;
    }
    for (uint32_t i = 1; i < mixture->lobe_count && vany(masked); i++) /* Groups need the bare colours. */
        ag_apply_masks(materials, surface, masked, &mixture->lobes[i]);
}

void ag_read_lobes(const ag_materials *materials, const ag_surface *surface, vmask active,
                   ag_mixture *mixture) {
    mixture->lobe_count = 1;
    mixture->query.eta = vfloat_of(1.0f);
    read_lobe(materials, surface, (surface->material + 1u) & (vuint)active, &mixture->query.eta,
              mixture->lobes);
    if (mixture->lobes[0].any_flags & AG_LOBE_HAS_MORE)
        read_more_lobes(materials, surface, mixture);
}
