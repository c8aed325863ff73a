/* What the readers of materials share. A reader that fails has failed the loader. */
#ifndef AG_FORMATS_PBRT_MATERIALS_MATERIAL_H
#define AG_FORMATS_PBRT_MATERIALS_MATERIAL_H

#include "formats/pbrt/textures/textures.h"
#include "scene/ggx_nodes.h"

#define AG_PBRT_GLASS_INDEX 1.5f

enum { AG_PBRT_MAX_LEAF_LOBES = 3 };

struct ag_pbrt_material {
    ag_bsdf_node bsdf;
    bool is_interface; /* It has no BSDF, and only parts two media. */
    float ior;         /* Behind it, over that in front; 0 if it does not refract. */
    ag_relief relief;
    ag_input transparency; /* The chance that a ray passes. */
    uint32_t mix_count;    /* Of the mixes in its tree, each of which adds a leaf. */
    ag_input inputs[AG_COAT_INPUT_COUNT + AG_METAL_INPUT_COUNT]; /* Room for the node's. */
};

/* *out starts as zeros. */
typedef void ag_pbrt_material_reader(ag_pbrt_params *params, ag_pbrt_material *out);

ag_pbrt_material_reader ag_pbrt_read_diffuse, ag_pbrt_read_conductor, ag_pbrt_read_dielectric,
    ag_pbrt_read_thin_dielectric, ag_pbrt_read_diffuse_transmission;                /* models.c */
ag_pbrt_material_reader ag_pbrt_read_coated_diffuse, ag_pbrt_read_coated_conductor; /* coats.c */
ag_pbrt_material_reader ag_pbrt_read_mix;
ag_pbrt_material_reader ag_pbrt_read_subsurface, ag_pbrt_read_hair, ag_pbrt_read_measured; /* stand_ins.c */
ag_pbrt_material_reader ag_pbrt_read_matte, ag_pbrt_read_plastic, ag_pbrt_read_uber, ag_pbrt_read_substrate,
    ag_pbrt_read_glass, ag_pbrt_read_mirror, ag_pbrt_read_translucent, ag_pbrt_read_disney; /* version_3.c */

static inline ag_input ag_pbrt_number(float value) {
    return (ag_input){.value = ag_grey(value)};
}

ag_rgb ag_pbrt_mean_of(ag_input input);
/* scale x the input + offset, kept in [0, 1]. */
ag_input ag_pbrt_share_of(const ag_pbrt_params *params, ag_input input, float scale, ag_rgb offset);

/* Gives the material a node of this kind, and returns its inputs. */
ag_input *ag_pbrt_set_kind(ag_pbrt_material *material, ag_bsdf_kind kind);

typedef struct ag_pbrt_roughness_names {
    const char *both, *along, *across;
} ag_pbrt_roughness_names;

void ag_pbrt_read_named_roughness(ag_pbrt_params *params, ag_pbrt_roughness_names names, ag_input *out);
/* Fills three inputs from `roughness`, `uroughness` and `vroughness`. */
void ag_pbrt_read_roughness(ag_pbrt_params *params, ag_input *out);
/* `reflectance`, which pbrt-v3 calls `Kd`. */
ag_input ag_pbrt_read_albedo(ag_pbrt_params *params);
/* A float or a spectrum, whose dispersion is left out. */
float ag_pbrt_read_index(ag_pbrt_params *params, const char *name, float fallback);

/* What a smooth coat reflects of diffuse light from within. */
float ag_pbrt_inner_reflectance(float index);

#endif
