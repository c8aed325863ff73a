/* The weights that textured mixes give to the lobes below them. Private to src/bsdf. */
#ifndef AG_BSDF_BRANCHES_MIX_H
#define AG_BSDF_BRANCHES_MIX_H

#include "bsdf/core/lobe_group.h"

/* Multiplies the lobe's colour by all its masks. */
void ag_apply_masks(const ag_materials *materials, const ag_surface *surface, vmask active, ag_lobe *lobe);

#endif
