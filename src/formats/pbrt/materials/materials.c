#include "formats/pbrt/materials/materials.h"

#include "formats/pbrt/textures/textures.h"

struct ag_pbrt_material {
    ag_bsdf_node bsdf;
};

const ag_pbrt_material *ag_pbrt_read_material(ag_pbrt_params *params) {
    static const char *const TYPES[] = {"diffuse"};
    ag_pbrt_material *material = ag_pbrt_alloc(params, 1, sizeof *material);
    if (!material || ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES)) == AG_NOT_FOUND)
        return NULL;
    material->bsdf.kind = AG_BSDF_LAMBERT;
    material->bsdf.albedo = ag_pbrt_color_input(params, "reflectance", AG_PBRT_ALBEDO, ag_grey(0.5f));
    return material;
}

const ag_pbrt_medium *ag_pbrt_read_medium(ag_pbrt_params *params) {
    ag_pbrt_fail(params, "not supported yet");
    return NULL;
}

bool ag_pbrt_make_material(const ag_pbrt_params *shape, const ag_pbrt_material *material,
                           const ag_pbrt_medium *inside, const ag_pbrt_medium *outside, ag_material *out) {
    (void)shape, (void)inside, (void)outside;
    out->bsdf = &material->bsdf;
    return true;
}
