/* What evaluating and sampling a BSDF give. bsdf/bsdf.h has the conventions. */
#ifndef AG_BSDF_CORE_RESULTS_H
#define AG_BSDF_CORE_RESULTS_H

#include "base/simd/lane_vec.h"

#define AG_MIN_PDF 1e-30f /* Its reciprocal is finite. */

typedef struct ag_bsdf_value {
    vrgb value;           /* f |cos next|, with the adjoint factors for shading normals and refraction. */
    vfloat pdf_w;         /* With which ag_bsdf_sample_f samples `next`. */
    vfloat reverse_pdf_w; /* With which it would sample `given` from `next`, in the other transport. */
} ag_bsdf_value;

typedef struct ag_bsdf_sample {
    vmask valid; /* Elsewhere the path ends. Promises pdf_w > 0 and a finite weight. */
    vmask delta; /* The lobe sampled is a delta; both pdfs are then 1. */
    vvec3 next;
    vrgb weight; /* value / pdf_w */
    vfloat pdf_w, reverse_pdf_w;
    vfloat eta; /* The index of refraction on the side of `next` over that on the side of `given`. */
} ag_bsdf_sample;

#endif
