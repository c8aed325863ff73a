/* Materials as flat tables, in rows of four fields for base/gather.h. Private to src/bsdf.
 *
 * A tree of layers becomes a list of lobes. Each lobe's weight is the product of the blend factors and of the
 * Fresnel steps on the way from the root to it. */
#ifndef AG_BSDF_RECORDS_H
#define AG_BSDF_RECORDS_H

#include "bsdf/materials.h"

/* A material's first place is kept for a diffuse lobe, so that the lanes of a packet mostly hold the same
 * kind in the same place. */
enum { AG_MAX_LOBES = AG_MAX_LAYER_LEAVES + 1 };

typedef enum ag_lobe_kind {
    AG_LOBE_LAMBERT,
    AG_LOBE_OREN_NAYAR,
    AG_LOBE_TORRANCE,
    AG_LOBE_EPIC, /* The specular half of the layer; its diffuse half is the Lambert lobe just before. */
    AG_LOBE_DIELECTRIC,
    AG_LOBE_TABLE,
    AG_LOBE_KIND_COUNT
} ag_lobe_kind;

/* A lobe's traits are 1 << its kind, and these. An empty place has no kind. */
enum {
    AG_TRAIT_KINDS = (1 << AG_LOBE_KIND_COUNT) - 1,
    AG_TRAIT_SPREADS = 1 << 8, /* It has a part that is no delta. */
    AG_TRAIT_CROSSES = 1 << 9, /* That part also crosses the surface. */
    AG_TRAIT_GGX = 1 << 10,
    AG_TRAIT_BECKMANN = 1 << 11,
    AG_TRAIT_COSINE = 1 << 12,
    AG_TRAIT_MICROFACETS = AG_TRAIT_GGX | AG_TRAIT_BECKMANN | AG_TRAIT_COSINE,
    AG_TRAIT_SMITH = 1 << 13,
    AG_TRAIT_V_CAVITY = 1 << 14,
    AG_TRAIT_NO_FRESNEL = 1 << 15,    /* A dielectric that reflects only when it cannot refract. */
    AG_TRAIT_UNDER_FRESNEL = 1 << 16, /* It has Fresnel steps. */
    AG_TRAIT_VERTEX_COLOR = 1 << 17,
    AG_TRAIT_METALNESS = 1 << 18, /* The diffuse half of an Epic layer. */
    AG_TRAIT_ROUGH = 1 << 19,     /* Its roughness may be above 0. */
    /* A material's first place also has these, even if it is empty. */
    AG_TRAIT_MORE_LOBES = 1 << 20,
    AG_TRAIT_USES_TANGENT = 1 << 21,
    AG_TRAIT_NORMAL_MAP = 1 << 22,
    AG_TRAIT_FIRST_MAP = 1 << 23 /* Shifted left by an ag_lobe_map: it has that texture. */
};

typedef enum ag_lobe_map { AG_MAP_ALBEDO, AG_MAP_ROUGHNESS, AG_MAP_METALNESS, AG_MAP_COUNT } ag_lobe_map;

typedef struct ag_fresnel_step {
    float eta, extinction; /* Relative to the medium in front. */
    float eta_from_behind; /* For light that stays behind the surface. */
    /* Twice the index of the step before it, or 0; plus 1 if the lobe gets F, not 1 - F. */
    uint32_t link;
} ag_fresnel_step;

typedef struct ag_lobe_record {
    ag_rgb color; /* The blend factors times the albedo; with AG_TRAIT_METALNESS, the albedo alone. */
    uint32_t traits;

    ag_vec2 roughness;       /* As in ag_lobe; but with a roughness map, the factor of its texels. */
    float metalness, factor; /* With AG_TRAIT_METALNESS. */

    ag_fresnel_step last_step; /* With AG_TRAIT_UNDER_FRESNEL. */

    const ag_layer *layer;

    const ag_texture *maps[AG_MAP_COUNT];
    const struct ag_table *table; /* bsdf/table.h */
} ag_lobe_record;

typedef struct ag_material_record { /* Needed only with AG_TRAIT_MORE_LOBES. */
    uint32_t second_lobe, lobe_count;
    float eta; /* The index of refraction behind the surface over that in front. */
    uint32_t padding;
} ag_material_record;

struct ag_materials {
    const ag_material *sources;
    ag_material_record *records;
    /* An empty one, which lanes that have no lobe read; each material's first place; then the others. */
    ag_lobe_record *lobes;
    ag_fresnel_step *steps;  /* The first is unused. */
    struct ag_table *tables; /* A list, with each table once. */
    size_t lobe_count, lobe_capacity, step_count, step_capacity;
};

#endif
