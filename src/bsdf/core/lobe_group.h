/* The lobes of one node that depend on its inputs together, so that each texture is read once for all of
 * them. They stay adjacent and in order in a material's list. Private to src/bsdf. */
#ifndef AG_BSDF_CORE_LOBE_GROUP_H
#define AG_BSDF_CORE_LOBE_GROUP_H

#include "bsdf/core/lobe.h"
#include "scene/surface.h"

typedef struct ag_lobe_group {
    vmask lanes; /* The others hold other materials' lobes, which must not change. */
    vuint first_input;
    ag_lobe *lobes; /* Read from their records, with their albedo and roughness maps applied. */
    uint32_t lobe_count;
    const vfloat *eta; /* For ag_roughness_to_alpha, if an input gives the roughness. */
    const ag_surface *surface;
    const ag_materials *materials;
} ag_lobe_group;

/* Looks up the texture that lies `stride` x index bytes after *first. White in inactive lanes. */
vrgb ag_look_up_maps(const ag_texture *const *first, size_t stride, vuint index, const ag_surface *surface,
                     vmask active);

#define AG_LOOK_UP_MAPS(records, field, index, surface, active)                                              \
    ag_look_up_maps(&(records)->field, sizeof *(records), index, surface, active)

/* `index` counts the inputs that were given to ag_add_lobe_group. */
AG_INLINE vrgb ag_read_input(const ag_lobe_group *group, uint32_t index) {
    const ag_input_record *inputs = group->materials->inputs;
    const vuint record = group->first_input + index;
    const vrow row = AG_GATHER_ROW(inputs, value, record, group->lanes);
    const vmask textured = group->lanes & ((vuint)row.w != 0u);
    if (!vany(textured))
        return row.xyz;
    return v3_mul(row.xyz, AG_LOOK_UP_MAPS(inputs, texture, record, group->surface, textured));
}

/* The two factors of an input, for one that is not their product. */
AG_INLINE vrgb ag_read_factor(const ag_lobe_group *group, uint32_t index) {
    return AG_GATHER_ROW(group->materials->inputs, value, group->first_input + index, group->lanes).xyz;
}

AG_INLINE vrgb ag_read_texture(const ag_lobe_group *group, uint32_t index, vmask textured) {
    return AG_LOOK_UP_MAPS(group->materials->inputs, texture, group->first_input + index, group->surface,
                           textured);
}

AG_INLINE void ag_set_parameter(const ag_lobe_group *group, ag_lobe *lobe, uint32_t index, vrgb value) {
    lobe->parameters[index] = v3_select(group->lanes, value, lobe->parameters[index]);
}

#endif
