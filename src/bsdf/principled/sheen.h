/* The principled material's sheen: a fuzz of fibres, as a linearly transformed cosine. sheen_table.py gives
 * the model. Private to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_SHEEN_H
#define AG_BSDF_PRINCIPLED_SHEEN_H

#include "bsdf/principled/albedo.h"
#include "bsdf/principled/layer.h"

typedef struct ag_sheen_response { /* To one direction. */
    vfloat a, b, reflectance;      /* As in ag_sheen_lobe. */
    vvec2 azimuth;                 /* Its cosine and sine. */
    vfloat pmf, passes;
} ag_sheen_response;

typedef struct ag_sheen {
    ag_layer layer;
    vrgb color;
    vfloat below;
    ag_table_place row;
    ag_sheen_response at_given;
} ag_sheen;

/* The layer must have been entered. `color` is the weight times the tint, and `below` is roughly the albedo
 * of what it covers. */
void ag_sheen_at(ag_sheen *sheen, const ag_lobe_group *inputs, const vrgb *color, vfloat below);

extern const ag_layer_class ag_sheen_class;

#endif
