/* The current matrix, for things that can be turned and mirrored but not stretched. */
#ifndef AG_FORMATS_PBRT_CORE_AXES_H
#define AG_FORMATS_PBRT_CORE_AXES_H

#include "formats/pbrt/core/parameters.h"

typedef struct ag_pbrt_axes {
    ag_vec3 x, y, z; /* Orthonormal. */
} ag_pbrt_axes;

/* z is along `z`, and x and y are as near to theirs as they can be. */
static inline ag_pbrt_axes ag_pbrt_axes_around(ag_dvec3 x, ag_dvec3 y, ag_dvec3 z) {
    z = ag_dscale(z, 1.0 / ag_dlength(z));
    ag_dvec3 side = ag_dcross(z, x);
    side = ag_dscale(side, 1.0 / ag_dlength(side));
    return (ag_pbrt_axes){ag_narrow(ag_dcross(side, z)),
                          ag_narrow(ag_dscale(side, copysign(1.0, ag_ddot(side, y)))), ag_narrow(z)};
}

/* Those of the current matrix, with a warning if it changes angles. */
static inline ag_pbrt_axes ag_pbrt_rigid_axes(const ag_pbrt_params *params) {
    ag_dvec3 columns[3];
    for (int i = 0; i < 3; i++)
        columns[i] = ag_dtransform_column(&params->transform, i);
    const double square = ag_ddot(columns[2], columns[2]);
    bool keeps_angles = true;
    for (int i = 0; i < 3; i++)
        for (int k = 0; k <= i; k++)
            keeps_angles &= fabs(ag_ddot(columns[i], columns[k]) - (i == k) * square) <= 2e-3 * square;
    if (!keeps_angles)
        ag_pbrt_warn(params, "its matrix stretches or shears it; it is only turned");
    return ag_pbrt_axes_around(columns[0], columns[1], columns[2]);
}

#endif
