/* What a surface does to light, as a tree of layers. src/bsdf turns it into lobes. */
#ifndef AG_SCENE_MATERIAL_H
#define AG_SCENE_MATERIAL_H

#include "base/vec.h"

#include <stdint.h>

typedef struct ag_texture ag_texture;       /* image/texture.h */
typedef struct ag_bsdf_table ag_bsdf_table; /* scene/bsdf_table.h */

/* value x texture, or just value. A scalar is the red channel; roughness is red (x) and green (y). */
typedef struct ag_input {
    ag_rgb value;
    const ag_texture *texture;
} ag_input;

typedef enum ag_ndf { AG_NDF_GGX, AG_NDF_BECKMANN, AG_NDF_COSINE } ag_ndf;
typedef enum ag_shadowing { AG_SHADOWING_V_CAVITY, AG_SHADOWING_SMITH } ag_shadowing;

typedef enum ag_layer_kind {
    AG_LAYER_LAMBERT,    /* albedo */
    AG_LAYER_OREN_NAYAR, /* albedo; roughness is sigma in radians */
    AG_LAYER_TORRANCE,   /* albedo, microfacets; reflection with no Fresnel term */
    AG_LAYER_WALTER,     /* microfacets; refraction with no Fresnel term, reflecting only when it is total */
    AG_LAYER_DIELECTRIC, /* microfacets; Fresnel-weighted reflection and refraction */
    AG_LAYER_EPIC,       /* albedo, metalness; roughness is the square root of alpha */
    AG_LAYER_TABLE,      /* table */
    AG_LAYER_BLEND,      /* factors[0] x layers[0] + factors[1] x layers[1] */
    AG_LAYER_FRESNEL     /* F x layers[0] + (1 - F) x layers[1], with F from ior and extinction */
} ag_layer_kind;

enum { AG_MAX_LAYER_DEPTH = 32, AG_MAX_LAYER_LEAVES = 32 };

typedef struct ag_layer {
    ag_layer_kind kind;
    ag_input albedo, metalness;
    ag_input roughness; /* For microfacets this is alpha itself; 0 is perfectly smooth. */
    ag_ndf ndf;
    ag_shadowing shadowing;
    const ag_bsdf_table *table;
    const struct ag_layer *layers[2]; /* NULL scatters nothing. */
    float factors[2];
    float ior, extinction; /* n and k behind a Fresnel layer; k > 0 is a conductor. */
} ag_layer;

typedef struct ag_medium {
    float ior;         /* Above 0; 1 is vacuum. */
    ag_rgb absorption; /* Per unit of world distance. */
} ag_medium;

typedef struct ag_displacement { /* Moves a vertex along its normal by bias + scale x red, in object space. */
    const ag_texture *map;       /* NULL: none. */
    float bias, scale;
    bool in_texture_widths; /* The unit is the distance that the texture spans on the surface. */
} ag_displacement;

typedef struct ag_phong { /* The classical model, for the Whitted integrator. */
    ag_rgb color;
    float diffuse, specular, shine, transmittance;
} ag_phong;

typedef struct ag_material {
    const char *name;
    const ag_layer *layer;     /* NULL scatters nothing. */
    const ag_input *emissions; /* Their sum is the radiance that leaves the front side. */
    uint32_t emission_count;
    ag_medium outside, inside; /* On the front and on the back. Refracting layers use these indices. */
    const ag_texture *cutout;  /* Rays pass where its red channel is below 0.5. Never on an emitter. */
    const ag_texture *normal_map;
    ag_displacement displacement;
    bool uses_vertex_color; /* Albedos are multiplied by the mesh's colours. */
    bool shows_environment; /* Both sides show the environment in the direction of the shading normal. */
    const ag_phong *phong;  /* NULL if the format has no classical model. */
} ag_material;

/* Black, with vacuum on both sides. */
static inline ag_material ag_material_named(const char *name) {
    return (ag_material){.name = name, .outside.ior = 1.0f, .inside.ior = 1.0f};
}

#endif
