#include "formats/pbrt/materials/materials.h"

#include "formats/pbrt/materials/material.h"
#include "formats/pbrt/materials/media.h"
#include "image/texture/formula.h"
#include "scene/opacity.h"

static void read_interface(ag_pbrt_params *params, ag_pbrt_material *out) {
    (void)params;
    out->is_interface = true;
}

static const struct {
    const char *type;
    ag_pbrt_material_reader *read;
} READERS[] = {
    {"diffuse", ag_pbrt_read_diffuse},
    {"coateddiffuse", ag_pbrt_read_coated_diffuse},
    {"conductor", ag_pbrt_read_conductor},
    {"coatedconductor", ag_pbrt_read_coated_conductor},
    {"dielectric", ag_pbrt_read_dielectric},
    {"thindielectric", ag_pbrt_read_thin_dielectric},
    {"diffusetransmission", ag_pbrt_read_diffuse_transmission},
    {"mix", ag_pbrt_read_mix},
    {"interface", read_interface},
    {"subsurface", ag_pbrt_read_subsurface},
    {"hair", ag_pbrt_read_hair},
    {"measured", ag_pbrt_read_measured},
    /* Of pbrt-v3. */
    {"matte", ag_pbrt_read_matte},
    {"plastic", ag_pbrt_read_plastic},
    {"uber", ag_pbrt_read_uber},
    {"substrate", ag_pbrt_read_substrate},
    {"glass", ag_pbrt_read_glass},
    {"metal", ag_pbrt_read_conductor},
    {"mirror", ag_pbrt_read_mirror},
    {"translucent", ag_pbrt_read_translucent},
    {"disney", ag_pbrt_read_disney},
    {"kdsubsurface", ag_pbrt_read_subsurface},
    {"fourier", ag_pbrt_read_measured},
    {"none", read_interface},
    {"", read_interface},
};

const ag_pbrt_material *ag_pbrt_read_material(ag_pbrt_params *params) {
    const char *types[AG_COUNT_OF(READERS)];
    for (size_t i = 0; i < AG_COUNT_OF(READERS); i++)
        types[i] = READERS[i].type;
    const size_t type = ag_pbrt_type_among(params, types, AG_COUNT_OF(types));
    ag_pbrt_material *material = type != AG_NOT_FOUND ? ag_pbrt_alloc(params, 1, sizeof *material) : NULL;
    if (!material)
        return NULL;
    READERS[type].read(params, material);
    if (READERS[type].read != ag_pbrt_read_mix) /* That takes the relief of its parts. */
        material->relief = ag_pbrt_read_relief(params);
    return params->loader->has_failed ? NULL : material;
}

static bool add_transparency(const ag_pbrt_params *shape, ag_input transparency, ag_alpha *alpha) {
    if (transparency.value.r == 0.0f)
        return true;
    if (alpha->mode != AG_ALPHA_BLEND)
        *alpha = (ag_alpha){.mode = AG_ALPHA_BLEND,
                            .factor = alpha->mode == AG_ALPHA_OPAQUE ? 1.0f : alpha->factor,
                            .texture = alpha->texture};
    const ag_input opacity = ag_pbrt_share_of(shape, transparency, -1.0f, ag_grey(1.0f));
    alpha->factor *= opacity.value.r;
    if (!opacity.texture)
        return true;
    alpha->texture = alpha->texture
                         ? ag_texture_product(alpha->texture, opacity.texture, shape->loader->arena)
                         : opacity.texture;
    return alpha->texture || ag_pbrt_fail_out_of_memory(shape);
}

bool ag_pbrt_make_material(const ag_pbrt_params *shape, const ag_pbrt_material *material,
                           const ag_pbrt_medium *inside, const ag_pbrt_medium *outside, ag_material *out) {
    out->outside = (ag_medium){1.0f, ag_pbrt_absorption_of(outside)};
    out->inside = (ag_medium){material->ior > 0.0f ? material->ior : 1.0f, ag_pbrt_absorption_of(inside)};
    if (material->is_interface) {
        out->alpha = ag_invisible();
        return true;
    }
    out->bsdf = &material->bsdf;
    out->relief = material->relief;
    /* pbrt lets a view that a bump faces away from go on through the surface. Under an opaque one it mostly
     * ends in the dark, as it does here. Glass would get black patches. */
    out->lifts_viewer = material->ior > 0.0f && ag_material_has_relief(out);
    return add_transparency(shape, material->transparency, &out->alpha);
}
