/* Materials as flat tables, in rows of four fields for base/simd/gather.h. Private to src/bsdf.
 *
 * A tree of nodes becomes a list of lobes. Each lobe's weight is the product of the blend factors, masks and
 * Fresnel steps on the way from the root to it. */
#ifndef AG_BSDF_CORE_RECORDS_H
#define AG_BSDF_CORE_RECORDS_H

#include "base/names.h"
#include "scene/material.h"

#include <stddef.h>

/* A material's first lobe is diffuse or absent, so that the lanes of a packet mostly hold the same kind at
 * the same index. */
enum { AG_MAX_LOBES = AG_MAX_BSDF_LEAVES + 1 };

enum {                                /* A lobe's flags. */
       AG_LOBE_KIND = (1 << 5) - 1,   /* The ag_bsdf_kind whose class evaluates and samples it. */
       AG_LOBE_LIFTS_VIEWER = 1 << 5, /* Of a first lobe: even without a normal map (shading_frame.h). */
       AG_LOBE_PRESENT = 1 << 6,
       AG_LOBE_VARIANT = 1 << 7, /* Its meaning is up to the kind. */
       /* How it scatters. */
       AG_LOBE_NON_DELTA = 1 << 8,           /* It has a part that is no delta. */
       AG_LOBE_TRANSMISSION = 1 << 9,        /* That part crosses the surface, or a delta does unbent. */
       AG_LOBE_REFRACTS = 1 << 10,           /* What crosses, as a delta or not, enters the other medium. */
       AG_LOBE_DIFFUSE = 1 << 11,            /* It has no peak, and does not depend on the media. */
       AG_LOBE_DIRECTIONAL_ALBEDO = 1 << 12, /* Its class has an `albedo`. */
       AG_LOBE_UNDER_FRESNEL = 1 << 13,      /* It has Fresnel steps. */
       /* Its microfacets. */
       AG_LOBE_GGX = 1 << 14,
       AG_LOBE_BECKMANN = 1 << 15,
       AG_LOBE_COSINE = 1 << 16,
       AG_LOBE_MICROFACETS = AG_LOBE_GGX | AG_LOBE_BECKMANN | AG_LOBE_COSINE,
       AG_LOBE_SMITH = 1 << 17,
       AG_LOBE_V_CAVITY = 1 << 18,
       AG_LOBE_SQUARED_ROUGHNESS = 1 << 19, /* Alpha is the square of roughness.x, on both axes. */
       /* What must be read at each point. */
       AG_LOBE_ROUGH = 1 << 20, /* Its roughness may be above 0. */
       AG_LOBE_ALBEDO_MAP = 1 << 21,
       AG_LOBE_ROUGHNESS_MAP = 1 << 22,
       AG_LOBE_VERTEX_COLOR = 1 << 23,
       AG_LOBE_ENDS_GROUP = 1 << 24, /* See bsdf/core/lobe_group.h. */
       /* A material's first lobe has these for the whole material, even if it is absent. */
       AG_LOBE_HAS_MORE = 1 << 25,
       AG_LOBE_USES_TANGENT = 1 << 26,
       AG_LOBE_NORMAL_MAP = 1 << 27,
       AG_LOBE_PRINCIPLED = 1 << 28, /* The lobe only holds the base colour; see ag_principled_record. */
       AG_LOBE_CORRELATED = 1 << 29, /* Smith's shadowing is correlated by height. */
       AG_LOBE_CORRELATED_GGX = AG_LOBE_GGX | AG_LOBE_SMITH | AG_LOBE_CORRELATED,
       AG_LOBE_ROUGHNESS_INPUTS = 1 << 30 /* Its group's read_inputs sets its roughness. */
};

_Static_assert((int)AG_BSDF_KIND_COUNT <= AG_LOBE_KIND + 1, "A lobe's flags need more bits for its kind.");
_Static_assert(AG_BSDF_LAMBERT == 0, "Lanes whose kinds OR to 0 are taken to hold only Lambert lobes.");

typedef struct ag_fresnel_step {
    float eta, extinction; /* Relative to the medium in front. */
    float eta_from_behind; /* For light that stays behind the surface. */
    /* Twice the index of the step before it, or 0; plus 1 if the lobe gets F, not 1 - F. */
    uint32_t parent;
} ag_fresnel_step;

typedef struct ag_mask_record { /* The way from a mix whose amount has a texture to one of its children. */
    float factor;
    uint32_t child, parent, padding; /* The parent is the mask above it, or 0. */

    const ag_texture *texture;
} ag_mask_record;

typedef struct ag_lobe_record {
    ag_rgb color; /* The blend factors times the albedo. */
    uint32_t flags;

    ag_vec2 roughness; /* As in ag_lobe; but with a roughness map, the factor of its texels. */
    /* With AG_LOBE_ENDS_GROUP. `group` is the node's kind, plus AG_BSDF_KIND_COUNT for each lobe. */
    uint32_t first_input, group;

    ag_fresnel_step last_step; /* With AG_LOBE_UNDER_FRESNEL. */

    uint32_t mask; /* The last on the way from the root, or 0. */
    const ag_texture *albedo_map, *roughness_map;
    const struct ag_tabulated_bsdf *table; /* bsdf/tabulated/tabulated_bsdf.h */
} ag_lobe_record;

typedef struct ag_input_record {
    ag_rgb value;
    uint32_t has_texture;

    const ag_texture *texture;
} ag_input_record;

typedef struct ag_material_record { /* Needed only with AG_LOBE_HAS_MORE. */
    uint32_t second_lobe, lobe_count;
    float eta;          /* The index of refraction behind the surface over that in front. */
    uint32_t has_masks; /* The first lobe never has one. */
} ag_material_record;

enum { /* The parts that a principled material has somewhere, besides diffuse paint. */
       AG_HAS_METAL = 1 << 0,
       AG_HAS_GLOSS = 1 << 1,
       AG_HAS_SHEET = 1 << 2,
       AG_HAS_GLASS = 1 << 3,
       AG_HAS_TINT = 1 << 4,
       AG_HAS_ANISOTROPY = 1 << 5,
       AG_HAS_ANISOTROPY_MAP = 1 << 6,
       AG_HAS_COAT = 1 << 7,
       AG_HAS_COAT_NORMAL = 1 << 8,
       AG_HAS_SHEEN = 1 << 9
};

typedef struct ag_principled_record {
    uint32_t first_input, parts;
    float eta; /* Its index of refraction over that in front. */
    float outer_ior;
} ag_principled_record;

typedef struct ag_materials {
    const ag_material *sources;
    uint32_t source_count;
    ag_material_record *records;
    /* An absent one, which lanes that have no lobe read; each material's first lobe; then the others. */
    ag_lobe_record *lobes;
    ag_fresnel_step *steps; /* The first is unused. */
    ag_mask_record *masks;  /* The first is unused. */
    ag_input_record *inputs;
    struct ag_coat_row *coat_rows;    /* bsdf/coated/coat_table.h */
    ag_name_map coats;                /* From a coat's parameters to its first row. */
    struct ag_tabulated_bsdf *tables; /* A list, with each table once. */
    /* These two are NULL unless some material is principled. */
    ag_principled_record *principled; /* One for each material. */
    struct ag_albedo_tables *albedos; /* bsdf/principled/albedo.h */
    size_t lobe_count, lobe_capacity, step_count, step_capacity, input_count, input_capacity;
    size_t mask_count, mask_capacity, coat_row_count, coat_row_capacity;
} ag_materials;

#endif
