#include "formats/pbrt/view/film.h"

#include "base/color.h"
#include "image/primaries.h"

static uint32_t read_side(ag_pbrt_params *params, const char *name, int32_t fallback) {
    const int32_t side = ag_pbrt_integer(params, name, fallback);
    if (side >= 1 && side <= (int32_t)AG_MAX_IMAGE_SIDE)
        return (uint32_t)side;
    ag_pbrt_fail(params, "\"%s\" is %d, not from 1 to %d", name, side, (int)AG_MAX_IMAGE_SIDE);
    return 1;
}

bool ag_pbrt_read_crop(ag_pbrt_params *params) {
    ag_description *description = params->loader->builder->description;
    const ag_pbrt_parameter *window = ag_pbrt_tuple(params, "cropwindow", AG_PBRT_TYPE_FLOAT, 4);
    const ag_pbrt_parameter *bounds = ag_pbrt_tuple(params, "pixelbounds", AG_PBRT_TYPE_INTEGER, 4);
    if (!window && !bounds)
        return true;
    float low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        const float size = (float)(axis == 0 ? description->width : description->height);
        float edges[2];
        for (int i = 0; i < 2; i++) { /* A bound goes a little lower, so that rounding up gives it back. */
            const float edge = window ? window->floats[2 * axis + i]
                                      : ((float)bounds->integers[2 * axis + i] - 0x1p-6f) / size;
            edges[i] = ag_clamp(edge, 0.0f, 1.0f);
        }
        low[axis] = ag_min(edges[0], edges[1]);
        high[axis] = ag_max(edges[0], edges[1]);
        if (ceilf(size * low[axis]) == ceilf(size * high[axis]))
            return ag_pbrt_fail_at(params, window ? window : bounds, "holds no pixel");
    }
    description->defaults.has_crop = true;
    description->defaults.crop_low = (ag_vec2){low[0], low[1]};
    description->defaults.crop_high = (ag_vec2){high[0], high[1]};
    return true;
}

static ag_chromaticity black_body_white(double kelvin) {
    ag_dvec3 sum = {0};
    for (int nm = AG_CIE_FIRST_NM; nm <= AG_CIE_LAST_NM; nm += AG_CIE_STEP_NM) {
        const double planck = pow(nm, -5.0) / expm1(AG_SECOND_RADIATION_CONSTANT / (nm * kelvin));
        sum = ag_dadd(sum, ag_dscale(ag_widen(ag_cie_observer((float)nm)), planck));
    }
    return (ag_chromaticity){sum.x / (sum.x + sum.y + sum.z), sum.y / (sum.x + sum.y + sum.z)};
}

/* CIE 15:2004, eq. 3.2 to 3.4. Daylight is not defined below 4000 K, where pbrt takes a black body. */
static ag_chromaticity daylight_white(double nominal_kelvin) {
    const double kelvin = nominal_kelvin * 1.4388 / 1.4380, t = 1000.0 / kelvin;
    if (kelvin < 4000.0)
        return black_body_white(kelvin);
    const double x = kelvin <= 7000.0 ? ((-4.6070 * t + 2.9678) * t + 0.09911) * t + 0.244063
                                      : ((-2.0064 * t + 1.9018) * t + 0.24748) * t + 0.237040;
    return (ag_chromaticity){x, (-3.0 * x + 2.870) * x - 0.275};
}

static bool read_sensor(ag_pbrt_params *params, ag_description *description) {
    const float least_kelvin = 1500.0f; /* A redder white has no blue to scale. */
    const char *sensor = ag_pbrt_string(params, "sensor", "cie1931");
    if (strcmp(sensor, "cie1931") != 0)
        ag_pbrt_warn(params, "the sensor \"%s\" is replaced by the CIE 1931 observer", sensor);
    const float kelvin = ag_pbrt_float(params, "whitebalance", 0.0f);
    if (kelvin == 0.0f)
        return true;
    if (kelvin < least_kelvin)
        ag_pbrt_warn(params, "a \"whitebalance\" of %g K is raised to %g K", (double)kelvin,
                     (double)least_kelvin);
    ag_transform *balance = ag_pbrt_alloc(params, 1, sizeof *balance);
    if (balance)
        *balance = ag_white_balance(daylight_white(ag_max(kelvin, least_kelvin)));
    description->white_balance = balance;
    return balance != NULL;
}

bool ag_pbrt_read_film(ag_pbrt_params *params) {
    enum { GBUFFER = 2, SPECTRAL };
    static const char *const TYPES[] = {"rgb", "image", "gbuffer", "spectral"};
    static const char *const IGNORED[] = {"filename", "savefp16",  "coordinatesystem",
                                          "nbuckets", "lambdamin", "lambdamax"};
    ag_description *description = params->loader->builder->description;
    const size_t type = params->type ? ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES)) : 0;
    if (type == GBUFFER || type == SPECTRAL)
        ag_pbrt_warn(params, "only the RGB picture is made; --aov adds layers");
    for (size_t i = 0; i < AG_COUNT_OF(IGNORED); i++)
        ag_pbrt_ignore(params, IGNORED[i]);
    description->width = read_side(params, "xresolution", 1280);
    description->height = read_side(params, "yresolution", 720);
    const char *limit = ag_pbrt_either(params, "maxcomponentvalue", "maxsampleluminance");
    if (isfinite(ag_pbrt_float(params, limit, INFINITY)))
        ag_pbrt_warn(params, "\"%s\" is ignored, as it takes light away; --clamp does much the same", limit);
    params->loader->exposure =
        ag_pbrt_float(params, "iso", 100.0f) / 100.0f * ag_pbrt_float(params, "scale", 1.0f);
    if (params->loader->exposure < 0.0f)
        return ag_pbrt_fail(params, "\"iso\" and \"scale\" cannot be negative");
    return ag_pbrt_read_crop(params) && read_sensor(params, description) && !params->loader->has_failed;
}

static float read_within(ag_pbrt_params *params, const char *name, float fallback, float low, float high) {
    const float value = ag_pbrt_float(params, name, fallback);
    if (!(value >= low && value <= high))
        ag_pbrt_fail(params, "\"%s\" is %g, not from %g to %g", name, (double)value, (double)low,
                     (double)high);
    return value;
}

/* A Gaussian is nothing beyond 8 deviations, and a parabola within a small part of one. */
static void read_deviation(ag_pbrt_params *params, ag_pixel_filter *filter) {
    const float deviation = ag_pbrt_has(params, "alpha")
                                ? 1.0f / sqrtf(2.0f * read_within(params, "alpha", 2.0f, 1e-6f, 1e6f))
                                : read_within(params, "sigma", 0.5f, 1e-4f, 1e4f);
    for (int axis = 0; axis < 2; axis++)
        filter->radii[axis] = ag_min(filter->radii[axis], 8.0f * deviation);
    filter->shape[0] = ag_min(deviation, 32.0f * ag_min(filter->radii[0], filter->radii[1]));
}

bool ag_pbrt_read_filter(ag_pbrt_params *params) {
    enum { BOX, GAUSSIAN };
    static const char *const TYPES[] = {"box", "gaussian", "triangle", "mitchell", "sinc"};
    static const ag_filter_kind KINDS[] = {AG_FILTER_RECTANGLE, AG_FILTER_LOWERED_GAUSSIAN,
                                           AG_FILTER_TRIANGLE, AG_FILTER_MITCHELL, AG_FILTER_LANCZOS};
    static const float RADII[] = {0.5f, 1.5f, 2.0f, 2.0f, 4.0f};
    const bool is_old = params->loader->document->is_version_3;
    const size_t type = params->type ? ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES))
                        : is_old     ? BOX
                                     : GAUSSIAN;
    if (type == AG_NOT_FOUND)
        return false;
    const float radius = is_old && type == GAUSSIAN ? 2.0f : RADII[type], least = 1e-3f;
    ag_pixel_filter filter = {.kind = KINDS[type]};
    filter.radii[0] =
        read_within(params, ag_pbrt_either(params, "xradius", "xwidth"), radius, least, AG_MAX_FILTER_RADIUS);
    filter.radii[1] =
        read_within(params, ag_pbrt_either(params, "yradius", "ywidth"), radius, least, AG_MAX_FILTER_RADIUS);
    if (type == GAUSSIAN)
        read_deviation(params, &filter);
    if (filter.kind == AG_FILTER_LANCZOS)
        filter.shape[0] = read_within(params, "tau", 3.0f, 0.1f, 1e4f);
    for (int i = 0; i < 2 && filter.kind == AG_FILTER_MITCHELL; i++)
        filter.shape[i] = read_within(params, i == 0 ? "B" : "C", 1.0f / 3.0f, -10.0f, 10.0f);
    const bool is_pixel = type == BOX && filter.radii[0] == 0.5f && filter.radii[1] == 0.5f;
    params->loader->builder->description->defaults.filter = is_pixel ? (ag_pixel_filter){0} : filter;
    return !params->loader->has_failed;
}
