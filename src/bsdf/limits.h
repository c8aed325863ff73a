/* Warning where the lobes cannot be what a material's nodes ask for. Private to src/bsdf. */
#ifndef AG_BSDF_LIMITS_H
#define AG_BSDF_LIMITS_H

#include "bsdf/core/flatten.h"

/* For lobes whose roughness is still the node's. *warned starts as 0, and keeps each kind to one warning. */
void ag_warn_of_limits(const ag_flattening *state, uint32_t *warned);

#endif
