/* The lowest layer of the principled material: a mix of metal, solid glass, and a glossy finish over paint or
 * over a clear sheet. Private to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_BASE_H
#define AG_BSDF_PRINCIPLED_BASE_H

#include "bsdf/principled/glass.h"
#include "bsdf/principled/gloss.h"
#include "bsdf/principled/layer.h"

typedef enum ag_base_part {
    AG_BASE_DIFFUSE,
    AG_BASE_SPECULAR, /* The metal and the finish, which share their microfacets. */
    AG_BASE_CLEAR,    /* The sheet or the solid glass; no lane has both. */
    AG_BASE_PART_COUNT
} ag_base_part;

typedef struct ag_base_response { /* To one direction. The scales of parts that no lane has are not set. */
    vrgb diffuse, metal, gloss, clear;
    vrgb specular_albedo;
    vfloat pmfs[AG_BASE_PART_COUNT];
} ag_base_response;

typedef struct ag_base {
    ag_layer layer;
    vmask has_metal, has_gloss, has_sheet, has_glass;
    vfloat metal_weight, gloss_weight, diffuse_weight, clear_weight;
    vfloat brightness; /* Roughly its albedo, over all directions. Above 0. */
    vrgb color;
    vrgb reflectance;   /* The colour, up to 1. */
    vrgb edge;          /* The metal's `edge` in ag_fresnel_f82. */
    vrgb metal_bounces; /* From ag_later_bounces. */
    ag_reflector reflector;
    ag_gloss gloss;
    ag_glass glass;
    ag_base_response at_given;
} ag_base;

/* Turns the layer's tangent for anisotropy, so its frame must be set but not yet entered. `parts` are the
 * AG_HAS_ bits of each lane, and `eta` is that of the front. */
void ag_read_base(ag_base *base, const ag_lobe_group *inputs, vuint parts, const vrgb *color, vfloat eta);
/* Once the layer has been entered. */
void ag_prepare_base(ag_base *base, vfloat eta);

extern const ag_layer_class ag_base_class;

#endif
