/* The guiding field at one point in each lane: finding its leaf, and sampling its lobes. */
#ifndef AG_INTEGRATORS_GUIDING_DISTRIBUTION_H
#define AG_INTEGRATORS_GUIDING_DISTRIBUTION_H

#include "base/simd/lane_vec.h"
#include "integrators/guiding/field.h"

typedef struct ag_placed_lobe { /* A lobe as it is at one position. */
    vframe frame;
    vvec2 mean;
    vfloat ss, ts, tt;
    vfloat weight;
} ag_placed_lobe;

typedef struct ag_guiding_distribution {
    vuint leaf;
    vfloat connecting, scattering, splitting; /* As in ag_guiding_worth. */
    vfloat share;                             /* The lobes are set only if some lane has one. */
    ag_placed_lobe lobes[AG_GUIDING_LOBES];
} ag_guiding_distribution;

/* `normal` is on the side that the path came from. */
AG_INLINE vuint ag_guiding_root(vvec3 normal, vmask glossy) {
    const vvec3 size = v3_abs(normal);
    const vmask on_x = (size.x >= size.y) & (size.x >= size.z), on_y = ~on_x & (size.y >= size.z);
    const vuint axis = (vuint)vselect_int(on_x, vint_of(0), vselect_int(on_y, vint_of(1), vint_of(2)));
    const vfloat along = vselect(on_x, normal.x, vselect(on_y, normal.y, normal.z));
    return 4u * axis + 2u * ((vuint)along >> 31) + ((vuint)glossy & 1u);
}

/* Inactive lanes get no share and no worth. */
void ag_guiding_distribution_at(const ag_guiding_field *field, const vvec3 *position, vuint root,
                                vmask active, ag_guiding_distribution *out);

/* The density of the lobes alone, and a direction with that density. */
vfloat ag_guiding_pdf(const ag_guiding_distribution *distribution, const vvec3 *direction);
vvec3 ag_guiding_direction(const ag_guiding_distribution *distribution, vvec2 u);

/* The density of drawing from the lobes or else from the material. */
AG_INLINE vfloat ag_guided_pdf(const ag_guiding_distribution *distribution, const vvec3 *direction,
                               vfloat bsdf_pdf_w) {
    const vmask guided = distribution->share > 0.0f;
    if (!vany(guided))
        return bsdf_pdf_w;
    return (1.0f - distribution->share) * bsdf_pdf_w +
           vkeep(guided, distribution->share * ag_guiding_pdf(distribution, direction));
}

AG_INLINE vvec2 ag_lobe_mean(vvec3 slope_s, vfloat mean_s, vvec3 slope_t, vfloat mean_t, vvec3 offset) {
    return (vvec2){vclamp(mean_s + v3_dot(slope_s, offset), -1.0f, 1.0f),
                   vclamp(mean_t + v3_dot(slope_t, offset), -1.0f, 1.0f)};
}

/* The lobe's weight times its pdf_w. *closeness becomes 1 / (1 + |z|^2). With c = 1 + w.z, the terms are all
 * multiplied by c^2, which spares a division. */
AG_INLINE vfloat ag_lobe_density(const ag_placed_lobe *lobe, vvec3 direction, vfloat *closeness) {
    const vvec3 local = vframe_to_local(&lobe->frame, direction);
    const vfloat c = vat_least(1.0f + local.z, 1e-6f);
    const vfloat s = local.x - lobe->mean.x * c, t = local.y - lobe->mean.y * c;
    const vfloat inverse = 1.0f / (c * c + vsquare(lobe->ss * s) + vsquare(lobe->ts * s + lobe->tt * t));
    *closeness = c * c * inverse;
    const vfloat density =
        (4.0f * AG_INV_PI) * lobe->weight * lobe->ss * lobe->tt * vsquare(vsquare(*closeness)) * inverse;
    return vkeep(c > 1e-6f, density);
}

AG_INLINE vvec3 ag_from_stereographic(const vframe *frame, vvec2 point) {
    const vfloat c = 2.0f / (1.0f + point.x * point.x + point.y * point.y);
    return v3_normalize(vframe_to_world(frame, (vvec3){c * point.x, c * point.y, c - 1.0f}));
}

#endif
