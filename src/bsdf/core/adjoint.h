/* All that makes scattering differ between paths from the camera and paths from a light, apart from tables
 * and principled materials, which are not reciprocal. Veach 1997, "Robust Monte Carlo Methods for Light
 * Transport Simulation", chapter 5. Private to src/bsdf. */
#ifndef AG_BSDF_CORE_ADJOINT_H
#define AG_BSDF_CORE_ADJOINT_H

#include "bsdf/core/lobe.h"
#include "bsdf/core/shading_frame.h"

/* Radiance over the squared index is what refraction conserves; importance needs no factor. */
AG_INLINE vfloat ag_refraction_factor(const ag_lobe_query *query, vmask refracts) {
    const vfloat one = vfloat_of(1.0f);
    return query->transport == AG_TRANSPORT_RADIANCE ? vselect(refracts, 1.0f / vsquare(query->eta), one)
                                                     : one;
}

/* What stands for |cos next|. The shading normal applies to the direction of the light, whichever one that
 * is, while paths spread over the true surface. */
AG_INLINE vfloat ag_projection_factor(ag_transport transport, const ag_frame_direction *given,
                                      const ag_frame_direction *next) {
    if (transport == AG_TRANSPORT_RADIANCE)
        return vabs(next->local.z);
    return given->local.z * next->true_cosine / given->true_cosine;
}

/* The same for a delta, whose value and density both hold one spike, which leaves the ratio of their other
 * factors. */
AG_INLINE vfloat ag_delta_factor(ag_transport transport, const ag_frame_direction *given,
                                 const ag_frame_direction *next) {
    return ag_projection_factor(transport, given, next) / (vabs(next->local.z) * next->jacobian);
}

#endif
