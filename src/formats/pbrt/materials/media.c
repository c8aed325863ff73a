#include "formats/pbrt/materials/media.h"

#include "formats/pbrt/materials/materials.h"
#include "formats/pbrt/materials/presets.h"
#include "formats/pbrt/textures/spectra.h"

struct ag_pbrt_medium {
    ag_rgb absorption;
};

ag_rgb ag_pbrt_absorption_of(const ag_pbrt_medium *medium) {
    return medium ? medium->absorption : ag_grey(0.0f);
}

static ag_rgb read_homogeneous(ag_pbrt_params *params) {
    const ag_pbrt_coefficients given = {ag_pbrt_color(params, "sigma_a", AG_PBRT_UNBOUNDED, ag_grey(1.0f)),
                                        ag_pbrt_color(params, "sigma_s", AG_PBRT_UNBOUNDED, ag_grey(1.0f))};
    const ag_pbrt_coefficients *preset = ag_pbrt_read_preset(params, "preset"),
                               *medium = preset ? preset : &given;
    const float scale = ag_pbrt_float(params, "scale", 1.0f);
    const ag_rgb absorption = ag_rgb_scale(medium->absorption, scale);
    if (scale < 0.0f || !isfinite(ag_rgb_max(absorption)))
        ag_pbrt_fail(params, "\"scale\" must not be negative, and must leave \"sigma_a\" finite");
    if (scale * ag_rgb_max(medium->scattering) > 0.0f)
        ag_pbrt_warn(params, "media only absorb; light that would scatter (\"sigma_s\") goes straight on");
    const float emission = ag_rgb_max(ag_pbrt_color(params, "Le", AG_PBRT_ILLUMINANT, ag_grey(0.0f)));
    if (emission * ag_pbrt_float(params, "Lescale", 1.0f) > 0.0f)
        ag_pbrt_warn(params, "media only absorb; their own light (\"Le\") is left out");
    ag_pbrt_ignore(params, "g");
    return absorption;
}

const ag_pbrt_medium *ag_pbrt_read_medium(ag_pbrt_params *params) {
    static const char *const TYPES[] = {"homogeneous", "uniformgrid", "rgbgrid",
                                        "cloud",       "nanovdb",     "heterogeneous"};
    const size_t type = ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES));
    ag_pbrt_medium *medium = type != AG_NOT_FOUND ? ag_pbrt_alloc(params, 1, sizeof *medium) : NULL;
    if (!medium)
        return NULL;
    if (type == 0) {
        medium->absorption = read_homogeneous(params);
    } else {
        ag_pbrt_warn(params, "a medium whose density varies is left out; vacuum takes its place");
        ag_pbrt_ignore_rest(params);
    }
    return params->loader->has_failed ? NULL : medium;
}

void ag_pbrt_warn_of_camera_medium(const ag_pbrt_params *camera, const ag_pbrt_medium *medium) {
    if (ag_rgb_max(ag_pbrt_absorption_of(medium)) > 0.0f)
        ag_pbrt_warn(
            camera,
            "the medium around the camera absorbs only on the way to shapes that name it, or that name none");
}
