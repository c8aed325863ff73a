/* The principled material's clear coat. It does not bend the light that passes it. Private to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_COAT_H
#define AG_BSDF_PRINCIPLED_COAT_H

#include "bsdf/principled/gloss.h"
#include "bsdf/principled/layer.h"

typedef struct ag_coat {
    ag_layer layer;
    vfloat weight, below;
    vmask is_tinted;
    vrgb tint;
    ag_reflector reflector;
    ag_gloss gloss;
    vfloat scale; /* For a viewer at `given`. */
} ag_coat;

/* The relative index of a coat, which is never less dense than the medium in front of it. */
AG_INLINE vfloat ag_coat_eta(vfloat ior, vfloat outer_ior) {
    return vclamp(ior / outer_ior, 1.0f, AG_MAX_ETA);
}

/* The layer must have been entered. `below` is roughly the albedo of what it covers. */
void ag_coat_at(ag_coat *coat, const ag_lobe_group *inputs, vfloat weight, vfloat outer_ior, vfloat below);

extern const ag_layer_class ag_coat_class;

#endif
