/* What the coated materials share with a bare conductor. Private to src/bsdf. */
#ifndef AG_BSDF_LOBES_CONDUCTOR_H
#define AG_BSDF_LOBES_CONDUCTOR_H

#include "bsdf/core/lobe_group.h"

enum { AG_INDEX_PARAMETER, AG_EXTINCTION_PARAMETER }; /* Of a lobe. */

/* Makes a conductor's lobe the reflection at a dielectric, whose index is the parameter's red. */
enum { AG_LOBE_FINISH = AG_LOBE_VARIANT };

/* Sets those parameters from the conductor's inputs, which start at `first`, under a medium of index `eta`.
 */
void ag_read_metal(const ag_lobe_group *group, uint32_t first, vfloat eta, ag_lobe *lobe);
vrgb ag_metal_reflectance(const ag_lobe *lobe, vfloat cosine);

#endif
