/* What a surface does to light, as a tree of nodes. src/bsdf turns it into lobes. */
#ifndef AG_SCENE_MATERIAL_H
#define AG_SCENE_MATERIAL_H

#include "base/error.h"
#include "scene/bsdf_kinds.h"
#include "scene/input.h"

typedef struct ag_bsdf_table ag_bsdf_table; /* scene/bsdf_table.h */

typedef enum ag_ndf { AG_NDF_GGX, AG_NDF_BECKMANN, AG_NDF_COSINE } ag_ndf;
typedef enum ag_shadowing { AG_SHADOWING_V_CAVITY, AG_SHADOWING_SMITH } ag_shadowing;

enum {
    AG_MAX_BSDF_DEPTH = 32,  /* Nodes with children, on the way from the root to a leaf. */
    AG_MAX_BSDF_LEAVES = 32, /* In a file's material; also the lobes that a material may come to. */
    AG_MAX_TREE_LEAVES = 2 * AG_MAX_BSDF_LEAVES /* A loader may spell one of its file's leaves as two. */
};

typedef struct ag_bsdf_node {
    ag_bsdf_kind kind;
    ag_input albedo, metalness;
    ag_input roughness; /* For microfacets this is alpha itself; 0 is perfectly smooth. */
    ag_ndf ndf;
    ag_shadowing shadowing;
    const ag_bsdf_table *table;
    const struct ag_bsdf_node *children[2]; /* NULL scatters nothing. */
    float factors[2];
    float ior, extinction; /* n > 0 and k >= 0 behind a Fresnel node; k > 0 is a conductor. */
    ag_input_list inputs;
} ag_bsdf_node;

typedef struct ag_medium {
    float ior;         /* Above 0; 1 is vacuum. */
    ag_rgb absorption; /* Per unit of world distance. */
} ag_medium;

typedef struct ag_displacement { /* Moves a vertex along its normal by bias + scale x red, in object space. */
    const ag_texture *map;       /* NULL: none. */
    float bias, scale;
    bool in_texture_widths; /* The unit is the distance that the texture spans on the surface. */
} ag_displacement;

/* Tilts the shading normal of triangles and quads as a mesh's own normals do: unlike under a normal map, the
 * viewer is turned only on request. docs/surfaces.md gives the frames. */
typedef struct ag_relief {
    const ag_texture *heights; /* Red is a height along the shading normal, in world units. May be NULL. */
    const ag_texture *normals; /* A texel t stands for 2 t - 1. May be NULL; if not, `heights` is ignored. */
    /* For heights on triangles that have normals: dP/dv is taken for dP/du, turned by a quarter. */
    bool has_square_frame;
} ag_relief;

typedef struct ag_phong { /* The classical model, for the Whitted integrator. */
    ag_rgb color;
    float diffuse, specular, shine, transmittance;
} ag_phong;

typedef enum ag_side { AG_SIDE_NONE, AG_SIDE_FRONT, AG_SIDE_BACK } ag_side;

typedef enum ag_alpha_mode {
    AG_ALPHA_OPAQUE,
    AG_ALPHA_MASK, /* Rays pass where alpha is below the cutoff. */
    AG_ALPHA_BLEND /* Alpha, clamped to [0, 1], is the chance that a ray meets the surface. */
} ag_alpha_mode;

/* Alpha is factor x the texture's red x the vertices' alpha. Where rays pass, the surface does not emit. */
typedef struct ag_alpha {
    ag_alpha_mode mode;
    float factor, cutoff;
    const ag_texture *texture; /* May be NULL. */
    bool uses_vertex_alpha;
    bool shines_unseen; /* Only with ag_invisible's values. It emits all the same, but no ray finds that. */
} ag_alpha;

/* Any of its textures may be a view (image/texture/view.h), with texture coordinates, a transform, a sampler
 * and a channel of its own, or a formula (image/texture/formula.h). */
typedef struct ag_material {
    const char *name;
    const ag_bsdf_node *bsdf;  /* NULL scatters nothing. */
    const ag_input *emissions; /* Their sum is the radiance that leaves the front side. */
    uint32_t emission_count;
    bool emits_both_sides;     /* The back emits as the front does. */
    ag_medium outside, inside; /* On the front and on the back. Refracting nodes use these indices. */
    ag_alpha alpha;
    const ag_texture *normal_map; /* For a scale or for bumps, see image/texture/view.h. */
    ag_displacement displacement;
    bool uses_vertex_color; /* Albedos are multiplied by the mesh's colours. */
    bool shows_environment; /* Both sides show the environment in the direction of the shading normal. */
    /* If not NULL, the camera sees this colour on both sides, times the vertices' with uses_vertex_color. All
     * other rays pass: the surface casts no shadow, lights nothing and shows in no mirror. It has no `bsdf`
     * and no emission. */
    const ag_input *unlit;
    const ag_phong *phong; /* NULL if the format has no classical model. */
    /* The camera looks through this side, also by way of smooth reflection and refraction. Light meets both
     * sides: a surface that stopped it one way only would not be the same to paths from either end. */
    ag_side hidden_side;
    ag_relief relief;
    bool lifts_viewer; /* Under any shading normal, as under a normal map (bsdf/core/shading_frame.h). */
} ag_material;

/* Rays pass where the texture's red is below 0.5. */
static inline ag_alpha ag_cutout(const ag_texture *texture) {
    return (ag_alpha){.mode = AG_ALPHA_MASK, .factor = 1.0f, .cutoff = 0.5f, .texture = texture};
}

/* Whether a ray's chance of meeting the surface may lie between 0 and 1 somewhere. */
bool ag_alpha_blends(const ag_alpha *alpha);

static inline bool ag_material_has_relief(const ag_material *material) {
    return material->relief.heights != NULL || material->relief.normals != NULL;
}

/* Whether some rays pass through it. */
static inline bool ag_material_has_holes(const ag_material *material) {
    return material->alpha.mode == AG_ALPHA_MASK || ag_alpha_blends(&material->alpha) ||
           material->unlit != NULL || material->hidden_side != AG_SIDE_NONE;
}

static inline bool ag_alpha_dims_emission(const ag_alpha *alpha) {
    return alpha->mode != AG_ALPHA_OPAQUE && !alpha->shines_unseen;
}

/* Whether it emits in a way that spheres cannot. */
static inline bool ag_material_needs_flat_emitters(const ag_material *material) {
    return material->emission_count > 0 &&
           (material->emits_both_sides || ag_alpha_dims_emission(&material->alpha));
}

/* Whether its light depends on more than the first texture coordinates: on the second, or on alpha. */
bool ag_emission_needs_details(const ag_material *material);

/* Black, with vacuum on both sides. */
static inline ag_material ag_material_named(const char *name) {
    return (ag_material){.name = name, .outside.ior = 1.0f, .inside.ior = 1.0f};
}

typedef struct ag_bsdf_kind_info { /* An entry of AG_BSDF_KINDS. */
    const char *name;
    uint32_t uses, input_count;
} ag_bsdf_kind_info;

const ag_bsdf_kind_info *ag_bsdf_kind_info_of(ag_bsdf_kind kind);

/* Whether the material keeps what this header states, with every number finite. The error holds only the
 * cause: the caller knows the file and the material. */
bool ag_material_check(const ag_material *material, ag_error *err);

#endif
