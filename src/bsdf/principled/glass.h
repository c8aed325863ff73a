/* The principled material's solid glass: the dielectric lobe, tinted, and scaled up by what it loses. Private
 * to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_GLASS_H
#define AG_BSDF_PRINCIPLED_GLASS_H

#include "bsdf/principled/albedo.h"

typedef struct ag_glass {
    ag_lobe lobe;
    ag_table_place row;
    vrgb color;         /* Of one crossing, so that going in and coming out gives the base colour. */
    vrgb transmittance; /* 1 - F, over what it is with no specular tint. */
} ag_glass;

/* `color` is in [0, 1], and `eta` is that of the front. */
void ag_set_glass(ag_glass *glass, const vrgb *color, const vrgb *tint, vfloat roughness, vfloat eta,
                  vmask active);

/* What makes up for multiple scattering, for a viewer who sees the relative index `eta`. */
vrgb ag_glass_scale(const ag_glass *glass, const ag_albedo_tables *tables, vfloat cosine, vfloat eta,
                    vmask active);

/* The rest of what multiplies the dielectric lobe: the tints, and the factor for refraction. */
vrgb ag_glass_tint(const ag_glass *glass, const ag_lobe_query *query, const vvec3 *next);

#endif
