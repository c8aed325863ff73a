/* What each kind of lobe implements. Private to src/bsdf.
 *
 * Directions are unit length, in the shading frame (tangent +x), and point away from the surface. The frame
 * is mirrored in z so that given.z > 0; next.z < 0 crosses the surface, and |z| is never below 1e-6.
 *
 * The caller applies the lobe's `color` and Fresnel steps, the cosine, and the adjoint factors for shading
 * normals and refraction. It also ignores what a lobe writes to inactive lanes. */
#ifndef AG_BSDF_CORE_LOBE_H
#define AG_BSDF_CORE_LOBE_H

#include "base/simd/gather.h"
#include "bsdf/core/records.h"

typedef enum ag_transport {
    AG_TRANSPORT_RADIANCE,  /* The path began at the camera: `next` leads to the light. */
    AG_TRANSPORT_IMPORTANCE /* The path began at a light: `given` leads to it. */
} ag_transport;

typedef struct ag_lobe { /* One entry of each lane's list of lobes, with its textures looked up. */
    vuint flags;
    vuint record; /* An index into the materials' lobes. */
    vrgb color;
    vvec2 roughness;    /* Microfacets' alpha, or Oren and Nayar's sigma. */
    vrow last_step;     /* An ag_fresnel_step; set only if some lane has one. */
    uint32_t any_flags; /* Those that some lane has. */
    vrgb parameters[3]; /* Their meaning is up to the kind. Set only in the lanes where a read_inputs does. */
} ag_lobe;

typedef struct ag_lobe_query {
    vvec3 given;
    vfloat eta;   /* The index of refraction across the surface over that on the side of `given`. */
    vmask behind; /* `given` is on the back of the surface. */
    const ag_materials *materials;
    ag_transport transport;
    bool with_reverse_pdf;
} ag_lobe_query;

typedef struct ag_lobe_value { /* Of the part that is no delta. */
    vrgb f;                    /* Without the cosine. */
    vfloat pdf_w;              /* Integrates to the probability of sampling this part. */
    vfloat reverse_pdf_w;      /* Of `given` from `next` in the other transport; anything unless asked for. */
} ag_lobe_value;

typedef struct ag_lobe_sample {
    vvec3 next;
    vmask valid, delta;
    vrgb delta_weight; /* The fraction that the delta scatters, over the probability of sampling it. */
} ag_lobe_sample;

typedef void ag_lobe_eval_fn(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                             ag_lobe_value *out);
/* u is in [0, 1)^3, with x and y stratified together; z is for choices. The caller evaluates a sample that is
 * no delta. */
typedef void ag_lobe_sample_fn(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                               ag_lobe_sample *out);
/* Roughly the fraction that the lobe scatters from `given`, deltas included. It guides the choice among
 * lobes, so an error costs only noise. A kind that has no such function counts as 1. */
typedef vrgb ag_lobe_albedo_fn(const ag_lobe *lobe, const ag_lobe_query *query, vmask active);

/* The lanes that have any of these flags. */
AG_INLINE vmask ag_lobe_has(const ag_lobe *lobe, uint32_t flags) {
    return (lobe->flags & flags) != 0u;
}

AG_INLINE void ag_lobe_set_flags(ag_lobe *lobe, vuint flags) {
    vuint any = flags | AG_SHUFFLE(flags, flags, 2, 3, 0, 1);
    any |= AG_SHUFFLE(any, any, 1, 0, 3, 2);
    lobe->flags = flags;
    lobe->any_flags = 0;
#pragma GCC unroll 4
    for (int lane = 0; lane < AG_LANES; lane += 4)
        lobe->any_flags |= any[lane];
}

/* Chooses a lobe by *x, and stretches the chosen interval back to [0, 1), so that each lobe still gets
 * points that are stratified in two dimensions. */
AG_INLINE vuint ag_choose_lobe(const vfloat *pmfs, uint32_t count, vfloat *x) {
    vfloat pmf = pmfs[0], start = vfloat_of(0.0f), end = pmf;
    vuint chosen = vuint_of(0);
    for (uint32_t lobe_index = 1; lobe_index < count; lobe_index++) {
        const vmask taken = (*x >= end) & (pmfs[lobe_index] > 0.0f);
        chosen = vselect_uint(taken, vuint_of(lobe_index), chosen);
        pmf = vselect(taken, pmfs[lobe_index], pmf);
        start = vselect(taken, end, start);
        end += pmfs[lobe_index];
    }
    *x = vat_most((*x - start) / pmf, AG_BELOW_ONE);
    return chosen;
}

AG_INLINE vrgb ag_clamp_color(vrgb color, float low, float high) {
    return (vrgb){vclamp(color.x, low, high), vclamp(color.y, low, high), vclamp(color.z, low, high)};
}

#endif
