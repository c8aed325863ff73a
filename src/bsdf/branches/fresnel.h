/* The weight that Fresnel nodes give to the lobes under them: a step for each node. Private to src/bsdf. */
#ifndef AG_BSDF_BRANCHES_FRESNEL_H
#define AG_BSDF_BRANCHES_FRESNEL_H

#include "bsdf/core/lobe.h"

/* The product of the lobe's Fresnel steps; 1 in lanes that have none, but some lane must. `behind` marks
 * light that stays behind the surface. */
vfloat ag_fresnel_steps(const ag_lobe *lobe, const ag_materials *materials, vfloat cosine, vmask behind);

/* The same for a pair of directions, at their half vector. For a delta that is the normal. */
vfloat ag_fresnel_steps_between(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next,
                                bool delta);

#endif
