/* What each kind of lobe implements. Private to src/bsdf.
 *
 * Directions are unit length, in the shading frame (tangent +x), and point away from the surface. The frame
 * is mirrored in z so that given.z > 0; next.z < 0 crosses the surface, and |z| is never below 1e-6.
 *
 * The caller applies the lobe's `color` and Fresnel steps, the cosine, and the adjoint factors for shading
 * normals and refraction. It also ignores what a lobe writes to inactive lanes. */
#ifndef AG_BSDF_LOBE_H
#define AG_BSDF_LOBE_H

#include "base/gather.h"
#include "bsdf/records.h"

typedef enum ag_transport {
    AG_TRANSPORT_RADIANCE,  /* The path began at the camera: `next` leads to the light. */
    AG_TRANSPORT_IMPORTANCE /* The path began at a light: `given` leads to it. */
} ag_transport;

typedef struct ag_lobe { /* One place in each lane's list of lobes, with its textures looked up. */
    vuint traits;
    vuint record; /* An index into the materials' lobes. */
    vrgb color;
    vvec2 roughness;         /* Microfacets' alpha, or Oren and Nayar's sigma. */
    vrgb normal_reflectance; /* Set only if some lane has an Epic lobe. */
    vrow last_step;          /* An ag_fresnel_step; set only if some lane has one. */
    uint32_t any_traits;     /* Those that some lane has. */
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
    vfloat pdf_w;              /* Integrates to the probability that sampling draws from this part. */
    vfloat reverse_pdf_w;      /* Of `given` from `next` in the other transport; anything unless asked for. */
} ag_lobe_value;

typedef struct ag_lobe_draw {
    vvec3 next;
    vmask valid, delta;
    vrgb delta_weight; /* The fraction that the delta scatters, over the probability of drawing it. */
} ag_lobe_draw;

typedef void ag_lobe_eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                          ag_lobe_value *out);
/* u is in [0, 1)^3, with x and y stratified together; z is for choices. The caller evaluates a draw that is
 * no delta. */
typedef void ag_lobe_sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                            ag_lobe_draw *out);
/* Roughly the fraction that the lobe scatters from `given`, deltas included. It guides the choice among
 * lobes, so an error costs only noise. A kind that has no such function counts as 1. */
typedef vrgb ag_lobe_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active);

/* The lanes that have any of these traits. */
AG_INLINE vmask ag_lobe_has(const ag_lobe *lobe, uint32_t traits) {
    return (lobe->traits & traits) != 0u;
}

AG_INLINE const ag_lobe_record *ag_lobe_record_of(const ag_lobe *lobe, const ag_materials *materials,
                                                  int lane) {
    return &materials->lobes[lobe->record[lane]];
}

AG_INLINE void ag_lobe_set_traits(ag_lobe *lobe, vuint traits) {
    vuint any = traits | AG_SHUFFLE(traits, traits, 2, 3, 0, 1);
    any |= AG_SHUFFLE(any, any, 1, 0, 3, 2);
    lobe->traits = traits;
    lobe->any_traits = 0;
#pragma GCC unroll 4
    for (int lane = 0; lane < AG_LANES; lane += 4)
        lobe->any_traits |= any[lane];
}

ag_lobe_eval ag_oren_nayar_eval, ag_torrance_eval, ag_epic_eval, ag_dielectric_eval, ag_table_eval;
ag_lobe_sample ag_torrance_sample, ag_epic_sample, ag_dielectric_sample, ag_table_sample;
ag_lobe_albedo ag_epic_albedo, ag_table_albedo;

#endif
