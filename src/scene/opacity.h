/* What a material does to light that would cross it. Masks do not count, but blending by alpha does. */
#ifndef AG_SCENE_OPACITY_H
#define AG_SCENE_OPACITY_H

#include "scene/material.h"

typedef enum ag_opacity {
    AG_OPAQUE,
    AG_SHEET,   /* It lets light through, and has the same medium on both sides. */
    AG_BOUNDARY /* It lets light through into another medium: it bounds a body, which lies behind it. */
} ag_opacity;

ag_opacity ag_opacity_of(const ag_material *material);

/* Whether the index of refraction in front of it changes how it scatters. */
bool ag_depends_on_outer_index(const ag_material *material);

static inline bool ag_same_absorption(const ag_medium *a, const ag_medium *b) {
    return a->absorption.r == b->absorption.r && a->absorption.g == b->absorption.g &&
           a->absorption.b == b->absorption.b;
}

static inline bool ag_same_medium(const ag_medium *a, const ag_medium *b) {
    return a->ior == b->ior && ag_same_absorption(a, b);
}

static inline bool ag_parts_media(const ag_material *material) {
    return !ag_same_absorption(&material->inside, &material->outside);
}

/* The alpha of a surface that no ray meets. */
static inline ag_alpha ag_invisible(void) {
    return (ag_alpha){.mode = AG_ALPHA_MASK, .factor = 0.0f, .cutoff = 0.5f};
}

/* A border is invisible and has no BSDF. All it does is to part two media that absorb differently. */
bool ag_has_borders(const ag_material *materials, uint32_t count);
bool ag_any_parts_media(const ag_material *materials, uint32_t count);

#endif
