/* What a dielectric coat and the base beneath it do to light together, by angle. A table is integrated when
 * its scene is loaded, and materials with equal coats share it. Private to src/bsdf.
 *
 * The light that the base has scattered leaves in two lobes. With v and l outside, and v' and l' their
 * refractions by the mean surface:
 *   diffuse: colour x d(v) d(l) / pi
 *   glossy:  s(v) s(l) F / (1 - F (r(v) + r(l)) / 2) x D G / (4 v'.z l'.z eta^2), with the metal's F, D and G
 * Over a Lambertian base the first is exact, and is all. */
#ifndef AG_BSDF_COATED_COAT_TABLE_H
#define AG_BSDF_COATED_COAT_TABLE_H

#include "bsdf/microfacet/fresnel.h"
#include "bsdf/microfacet/ggx_inputs.h"
#include "bsdf/microfacet/table_place.h"

enum {
    AG_COAT_STEPS = 32, /* Even in the square root of the cosine. */
    AG_COAT_COLUMNS = AG_COAT_STEPS + 1,
    AG_MAX_COAT_BOUNCES = 127
};

typedef enum ag_coat_curve {
    AG_COAT_DIFFUSE,       /* d */
    AG_COAT_GLOSSY,        /* s */
    AG_COAT_RETURN,        /* r */
    AG_COAT_GLOSSY_ALBEDO, /* Where F is 1. */
    AG_COAT_CURVE_COUNT
} ag_coat_curve;

/* For one roughness. Each value is followed by that of the next row, so that one gather reads a cell. */
typedef struct ag_coat_row {
    float curves[AG_COAT_CURVE_COUNT][AG_COAT_COLUMNS][2];
    float diffuse_mean[2]; /* Of d, weighted by the cosine. */
    float ratio[2];        /* The share of the diffuse light from a white base that meets it once more. */
} ag_coat_row;

typedef struct ag_coat { /* Of one roughness. */
    float eta, depth;
    uint32_t bounces;
    bool is_on_metal;
    ag_vec2 alpha, metal_alpha;
} ag_coat;

AG_INLINE vvec2 v2_of(ag_vec2 a) {
    return (vvec2){vfloat_of(a.x), vfloat_of(a.y)};
}

/* Sets the first value of each pair. An anisotropic coat gets its mean over the azimuth. */
void ag_integrate_coat(const ag_coat *coat, ag_coat_row *row);

/* The roughness that stands for a metal's and for that of two passages through its coat. */
vvec2 ag_widened_alpha(vvec2 metal_alpha, vvec2 coat_alpha, vfloat eta);

/* The direction across the mean surface that refracts into this one, turned to z >= 0; z is 0 if none does.
 */
AG_INLINE vvec3 ag_refract_flat(vvec3 direction, vfloat eta) {
    return (vvec3){direction.x / eta, direction.y / eta, ag_refracted_cosine(direction.z, eta)};
}

AG_INLINE ag_table_place ag_coat_column(vfloat cosine) {
    return ag_place_among(vsafe_sqrt(cosine), AG_COAT_STEPS);
}

AG_INLINE vfloat ag_coat_curve_at(const ag_coat_row *rows, ag_coat_curve curve, ag_table_place row,
                                  ag_table_place column, vmask active) {
    const vuint word = row.index * (uint32_t)(sizeof *rows / sizeof(float)) + 2u * column.index;
    const vrow cell = vgather_row(rows->curves[curve], sizeof(float), word, active);
    return vlerp(vlerp(cell.xyz.x, cell.xyz.y, row.fraction), vlerp(cell.xyz.z, cell.w, row.fraction),
                 column.fraction);
}

#endif
