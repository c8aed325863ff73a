/* Reading a tabulated BSDF the way that libbsdf, the SSDD format's reference, does.
 *
 * Directions are unit length and in the shading frame; `light` leads to the light and `viewer` to the camera.
 * The sign of their z is ignored. Results are never negative, and are 0 in inactive lanes. */
#ifndef AG_BSDF_TABULATED_LOOKUP_H
#define AG_BSDF_TABULATED_LOOKUP_H

#include "bsdf/core/lobe.h"
#include "scene/bsdf_table.h"

/* A BRDF or a BTDF, in 1/sr. */
vrgb ag_table_lookup(const ag_table_block *block, const vvec3 *light, const vvec3 *viewer, vmask active);
/* A specular reflectance or transmittance. */
vrgb ag_table_lookup_specular(const ag_table_block *block, const vvec3 *light, vmask active);

/* A BRDF or a BTDF along a path. Tables need not be reciprocal, so it matters which end the light is at. */
AG_INLINE vrgb ag_table_lookup_traced(const ag_table_block *block, ag_transport transport, const vvec3 *given,
                                      const vvec3 *next, vmask active) {
    return transport == AG_TRANSPORT_RADIANCE ? ag_table_lookup(block, next, given, active)
                                              : ag_table_lookup(block, given, next, active);
}

#endif
