/* The principled material: Blender's Principled BSDF, with its inputs in Blender's units. docs/principled.md
 * gives the model. It is a whole material, never the child of another node. */
#ifndef AG_SCENE_PRINCIPLED_H
#define AG_SCENE_PRINCIPLED_H

#include "base/memory.h"
#include "scene/material.h"

/* The order of the node's `inputs`, which checkpoints hash. Any but the last may have a texture. Weights and
 * roughnesses are kept in [0, 1] after it is applied. */
typedef enum ag_principled_input {
    AG_PRINCIPLED_BASE_COLOR, /* Also multiplied by vertex colours, if the material uses them. */
    AG_PRINCIPLED_METALLIC,
    AG_PRINCIPLED_ROUGHNESS,      /* The square root of GGX's alpha. */
    AG_PRINCIPLED_SPECULAR_LEVEL, /* 0.5 is the reflectance that the index gives, and 0 is none. */
    AG_PRINCIPLED_SPECULAR_TINT,  /* Of a dielectric seen head on, and of a metal seen at 82 degrees. */
    AG_PRINCIPLED_TRANSMISSION,
    AG_PRINCIPLED_ANISOTROPY,          /* Stretches highlights along the tangent. */
    AG_PRINCIPLED_ANISOTROPY_ROTATION, /* In turns, from the tangent towards the bitangent. */
    /* Only a texture counts, as glTF defines it: 2 (red, green) - 1 is a direction in the tangent's frame,
     * to which the rotation is added, and blue multiplies the anisotropy. */
    AG_PRINCIPLED_ANISOTROPY_MAP,
    AG_PRINCIPLED_COAT_WEIGHT,
    AG_PRINCIPLED_COAT_ROUGHNESS,
    AG_PRINCIPLED_COAT_IOR,
    AG_PRINCIPLED_COAT_TINT,
    /* Only a texture counts: a normal map, whose x and y are multiplied by the value's red and green. The
     * material's own normal map does not reach the coat. */
    AG_PRINCIPLED_COAT_NORMAL,
    AG_PRINCIPLED_SHEEN_WEIGHT,
    AG_PRINCIPLED_SHEEN_TINT,
    AG_PRINCIPLED_SHEEN_ROUGHNESS,
    /* Above 0, the surface is a sheet that light crosses without refraction. Otherwise it bounds a solid, as
     * it always does in Cycles 5.0. */
    AG_PRINCIPLED_THIN,
    AG_PRINCIPLED_INPUT_COUNT
} ag_principled_input;

typedef struct ag_principled {
    ag_input inputs[AG_PRINCIPLED_INPUT_COUNT];
    float ior;         /* Not negative. */
    ag_input emission; /* The radiance below the coat and the sheen. */
} ag_principled;

/* Blender's: a light grey plastic of roughness 0.5 and index 1.5. */
ag_principled ag_principled_defaults(void);

/* Sets the material's BSDF, its emission and, if it refracts, the index inside. The rest is the caller's.
 * False only if memory runs out. */
bool ag_principled_apply(const ag_principled *principled, ag_arena *arena, ag_material *material);

/* Whether the red channel of one of the node's inputs is above 0 anywhere. */
bool ag_principled_uses(const ag_bsdf_node *node, ag_principled_input input);
/* Whether light crosses the surface anywhere, and whether it then enters the medium inside. */
bool ag_principled_transmits(const ag_bsdf_node *node);
bool ag_principled_refracts(const ag_bsdf_node *node);

#endif
