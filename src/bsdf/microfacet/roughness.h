/* From a material's roughness to the alpha of its microfacets. Private to src/bsdf. */
#ifndef AG_BSDF_MICROFACET_ROUGHNESS_H
#define AG_BSDF_MICROFACET_ROUGHNESS_H

#include "bsdf/core/lobe.h"

#define AG_MAX_ALPHA 100.0f

/* Also turns lobes that are too narrow into deltas. Leaves a lobe that has no microfacets as it is. `eta` is
 * the index of refraction behind the surface over that in front. */
void ag_roughness_to_alpha(ag_lobe *lobe, vfloat eta, vmask active);
void ag_record_roughness_to_alpha(ag_lobe_record *record, float eta);

#endif
