/* The materials of pbrt-v4 that Argali has too, but for the coated ones. */
#include "formats/pbrt/materials/metals.h"

void ag_pbrt_read_diffuse(ag_pbrt_params *params, ag_pbrt_material *out) {
    out->bsdf = (ag_bsdf_node){.kind = AG_BSDF_LAMBERT, .albedo = ag_pbrt_read_albedo(params)};
}

void ag_pbrt_read_conductor(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_input *metal = ag_pbrt_set_kind(out, AG_BSDF_CONDUCTOR);
    ag_pbrt_read_roughness(params, &metal[AG_METAL_ROUGHNESS]);
    ag_pbrt_read_metal(params, &(ag_pbrt_metal_names){"eta", "k", "metal-Cu-eta", "metal-Cu-k"}, 1.0f, metal);
}

void ag_pbrt_read_dielectric(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_roughness(params, ag_pbrt_set_kind(out, AG_BSDF_GGX_DIELECTRIC));
    out->ior = ag_pbrt_read_index(params, ag_pbrt_either(params, "eta", "index"), AG_PBRT_GLASS_INDEX);
}

void ag_pbrt_read_thin_dielectric(ag_pbrt_params *params, ag_pbrt_material *out) {
    *ag_pbrt_set_kind(out, AG_BSDF_THIN_DIELECTRIC) =
        ag_pbrt_number(ag_pbrt_read_index(params, "eta", AG_PBRT_GLASS_INDEX));
}

void ag_pbrt_read_diffuse_transmission(ag_pbrt_params *params, ag_pbrt_material *out) {
    static const ag_bsdf_kind KINDS[] = {AG_BSDF_LAMBERT, AG_BSDF_TRANSLUCENT};
    const char *const names[] = {"reflectance", ag_pbrt_either(params, "transmittance", "Kd")};
    const float scale = ag_pbrt_float(params, "scale", 1.0f);
    ag_bsdf_node *sides = ag_pbrt_alloc(params, 2, sizeof *sides);
    if (!sides)
        return;
    for (int i = 0; i < 2; i++) {
        const ag_input albedo = ag_pbrt_color_input(params, names[i], AG_PBRT_ALBEDO, ag_grey(0.25f));
        sides[i] = (ag_bsdf_node){.kind = KINDS[i],
                                  .albedo = ag_pbrt_share_of(params, albedo, scale, ag_grey(0.0f))};
    }
    out->bsdf =
        (ag_bsdf_node){.kind = AG_BSDF_BLEND, .children = {&sides[0], &sides[1]}, .factors = {1.0f, 1.0f}};
}
