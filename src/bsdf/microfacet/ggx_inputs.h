/* Lobes whose roughness is three inputs of their node, as in scene/ggx_nodes.h. Private to src/bsdf. */
#ifndef AG_BSDF_MICROFACET_GGX_INPUTS_H
#define AG_BSDF_MICROFACET_GGX_INPUTS_H

#include "bsdf/core/flatten.h"
#include "bsdf/core/lobe_group.h"
#include "scene/ggx_nodes.h"

typedef struct ag_alpha_range { /* Over a surface. */
    ag_vec2 low, high;
    bool is_mapped;
} ag_alpha_range;

ag_alpha_range ag_alpha_range_of(const ag_input *roughness);

/* If the range is mapped, the lobe has AG_LOBE_ROUGHNESS_INPUTS, and needs ag_set_alpha at each point. */
ag_lobe_record ag_make_ggx_lobe(const ag_flattening *state, ag_bsdf_kind kind, ag_alpha_range range,
                                float factor);

/* `first` is the place of the roughness among the group's inputs. */
vvec2 ag_read_alpha(const ag_lobe_group *group, uint32_t first);
void ag_set_alpha(ag_lobe *lobe, vvec2 alpha, vfloat eta, vmask active);
/* Both, in the lanes that need it. */
void ag_read_roughness(const ag_lobe_group *group, uint32_t first, ag_lobe *lobe);

#endif
