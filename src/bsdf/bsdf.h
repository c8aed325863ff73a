/* Scattering at surface points: the one implementation that every integrator uses.
 *
 * Directions are unit length, in world space, and point away from the surface. `given` leads back along the
 * path; `next` is where it goes on. _w is per solid angle. Inactive lanes give zeros. */
#ifndef AG_BSDF_BSDF_H
#define AG_BSDF_BSDF_H

#include "bsdf/core/results.h"
#include "bsdf/core/shading_frame.h"
#include "bsdf/materials.h"
#include "bsdf/mixture.h"
#include "bsdf/principled/principled.h"

/* Integrators read the fields down to shading_normal; the rest belong to src/bsdf. It is large and
 * mostly untouched: do not clear or copy it. */
typedef struct ag_bsdf {
    vmask scatters;       /* It has a lobe. */
    vmask connectable;    /* It has a lobe that is no delta, so ag_bsdf_eval can be above 0. */
    vmask transmits;      /* Such a lobe may cross the surface. Depends on the point alone, not on `given`. */
    vmask lets_through;   /* Some lobe crosses it, be it a delta. */
    vvec3 shading_normal; /* After the normal map; on the front. */

    ag_shading_frame frame;
    ag_frame_direction given;         /* Valid only where the mixture scatters. */
    bool has_mixture, has_principled; /* In some lane. Each lane has one or the other. */
    ag_principled_bsdf principled;
    ag_mixture mixture;
} ag_bsdf;

/* Reverse pdfs cost time, and are 0 unless asked for. */
void ag_bsdf_at(ag_bsdf *bsdf, const ag_materials *materials, const ag_surface *surface, const vvec3 *given,
                ag_transport transport, bool with_reverse_pdfs, vmask active);
void ag_bsdf_eval(const ag_bsdf *bsdf, const vvec3 *next, vmask active, ag_bsdf_value *out);
/* u is in [0, 1)^3. Its x and y are stratified together; its z is independent of them. */
void ag_bsdf_sample_f(const ag_bsdf *bsdf, const vvec3 *u, vmask active, ag_bsdf_sample *out);
/* Some lobe is no delta, but may have a narrow peak. */
vmask ag_bsdf_is_glossy(const ag_bsdf *bsdf);
/* The surface's overall colour, in [0, 1], as a guide for denoisers. */
vrgb ag_bsdf_albedo(const ag_bsdf *bsdf, vmask active);

#endif
