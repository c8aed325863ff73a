#include "formats/pbrt/lights/lights.h"

#include "formats/pbrt/textures/textures.h"

struct ag_pbrt_area_light {
    ag_input radiance;
};

bool ag_pbrt_read_light(ag_pbrt_params *params) {
    return ag_pbrt_fail(params, "not supported yet");
}

const ag_pbrt_area_light *ag_pbrt_read_area_light(ag_pbrt_params *params) {
    ag_pbrt_area_light *light = ag_pbrt_alloc(params, 1, sizeof *light);
    if (light)
        light->radiance.value = ag_pbrt_color(params, "L", AG_PBRT_ILLUMINANT, ag_grey(1.0f));
    return light;
}

void ag_pbrt_set_emission(const ag_pbrt_area_light *light, ag_material *material) {
    material->emissions = &light->radiance;
    material->emission_count = 1;
}

bool ag_pbrt_has_power(const ag_pbrt_area_light *light) {
    (void)light;
    return false;
}

bool ag_pbrt_spread_power(const ag_pbrt_params *shape, const ag_pbrt_area_light *light,
                          const ag_material *material, const ag_dtransform *to_file, ag_mesh *mesh) {
    (void)light, (void)material, (void)to_file, (void)mesh;
    return ag_pbrt_fail(shape, "not supported yet");
}
