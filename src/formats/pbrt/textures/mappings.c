#include "formats/pbrt/textures/mappings.h"

static ag_dtransform texture_from_world(const ag_pbrt_params *params) {
    const ag_dtransform to_world = ag_builder_to_world(params->loader->builder, &params->transform);
    ag_dtransform inverse;
    if (ag_dtransform_invert(&to_world, &inverse))
        return inverse;
    ag_pbrt_fail(params, "its mapping needs a matrix that can be inverted");
    return ag_dtransform_translation((ag_dvec3){0});
}

ag_mapping ag_pbrt_solid_mapping(const ag_pbrt_params *params) {
    const ag_dtransform inverse = texture_from_world(params);
    return (ag_mapping){AG_MAPPING_SPACE, ag_dtransform_narrow(&inverse)};
}

ag_mapping ag_pbrt_read_mapping(ag_pbrt_params *params) {
    enum { UV, PLANAR, SPHERICAL, CYLINDRICAL };
    static const char *const NAMES[] = {"uv", "planar", "spherical", "cylindrical"};
    const size_t choice = ag_pbrt_choice(params, "mapping", NAMES, AG_COUNT_OF(NAMES), UV);
    if (choice == SPHERICAL || choice == CYLINDRICAL)
        return (ag_mapping){choice == SPHERICAL ? AG_MAPPING_SPHERICAL : AG_MAPPING_CYLINDRICAL,
                            ag_pbrt_solid_mapping(params).transform};
    const float du = ag_pbrt_float(params, "udelta", 0.0f), dv = ag_pbrt_float(params, "vdelta", 0.0f);
    if (choice == UV) {
        const float su = ag_pbrt_float(params, "uscale", 1.0f), sv = ag_pbrt_float(params, "vscale", 1.0f);
        return (ag_mapping){AG_MAPPING_UV, {{{su, 0.0f, 0.0f, du}, {0.0f, sv, 0.0f, dv}}}};
    }
    const ag_vec3 s = ag_pbrt_vector(params, "v1", (ag_vec3){.x = 1.0f});
    const ag_vec3 t = ag_pbrt_vector(params, "v2", (ag_vec3){.y = 1.0f});
    const ag_dtransform plane = {{{s.x, s.y, s.z, du}, {t.x, t.y, t.z, dv}}},
                        inverse = texture_from_world(params);
    const ag_dtransform both = ag_dtransform_compose(&plane, &inverse);
    return (ag_mapping){AG_MAPPING_SPACE, ag_dtransform_narrow(&both)};
}
