#include "formats/pbrt/textures/spectra.h"

#include "base/io/file.h"
#include "base/io/scan.h"
#include "base/named_spectra.h"
#include "image/primaries.h"

#include <float.h>
#include <stdlib.h>

typedef enum spectrum_kind { SOLID_N, SOLID_K, GLASS, ILLUMINANT } spectrum_kind;

// clang-format off
#define SOLID(name) {"metal-" name "-eta", name, SOLID_N}, {"metal-" name "-k", name, SOLID_K}
#define STANDARD(name) {"stdillum-" name, name, ILLUMINANT}
static const struct {
    const char *name, *source;
    spectrum_kind kind;
} NAMED[] = {
    SOLID("Ag"), SOLID("Al"), SOLID("Au"), SOLID("Cu"), SOLID("CuZn"), SOLID("MgO"), SOLID("TiO2"),
    {"glass-BK7", "BK7", GLASS}, {"glass-BAF10", "BAF10", GLASS}, {"glass-FK51A", "FK51A", GLASS},
    {"glass-LASF9", "LASF9", GLASS}, {"glass-F5", "SF5", GLASS}, {"glass-F10", "SF10", GLASS},
    {"glass-F11", "SF11", GLASS},
    STANDARD("A"), STANDARD("D50"), STANDARD("D65"), STANDARD("F1"), STANDARD("F2"), STANDARD("F3"),
    STANDARD("F4"), STANDARD("F5"), STANDARD("F6"), STANDARD("F7"), STANDARD("F8"), STANDARD("F9"),
    STANDARD("F10"), STANDARD("F11"), STANDARD("F12"), {"illum-acesD60", "D60", ILLUMINANT},
};
// clang-format on

static const ag_primaries PRIMARIES[] = {
    [AG_PBRT_SRGB] = AG_SRGB_PRIMARIES,
    [AG_PBRT_DCI_P3] = {{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}, {0.3127, 0.329}},
    [AG_PBRT_REC2020] = {{0.708, 0.292}, {0.17, 0.797}, {0.131, 0.046}, {0.3127, 0.329}},
    [AG_PBRT_ACES2065_1] = {{0.7347, 0.2653}, {0.0, 1.0}, {0.0001, -0.077}, {0.32168, 0.33767}}};

bool ag_pbrt_named_spectrum(const char *name, ag_spectrum *out) {
    ag_spectrum unused;
    for (size_t i = 0; i < AG_COUNT_OF(NAMED); i++)
        if (strcmp(name, NAMED[i].name) == 0)
            return NAMED[i].kind == SOLID_N   ? ag_solid_index(NAMED[i].source, out, &unused)
                   : NAMED[i].kind == SOLID_K ? ag_solid_index(NAMED[i].source, &unused, out)
                   : NAMED[i].kind == GLASS   ? ag_glass_index(NAMED[i].source, out)
                                              : ag_illuminant(NAMED[i].source, out);
    return false;
}

static bool read_pairs(const ag_pbrt_params *params, const ag_pbrt_parameter *found, const float *values,
                       size_t count, ag_spectrum *out) {
    if (count == 0 || count % 2 != 0)
        return ag_pbrt_fail_at(params, found, "needs pairs of a wavelength and a value, found %zu numbers",
                               count);
    for (size_t i = 2; i < count; i += 2)
        if (values[i] <= values[i - 2])
            return ag_pbrt_fail_at(params, found, "needs wavelengths that increase, but %g follows %g",
                                   values[i], values[i - 2]);
    if (count == 2 || values[0] >= AG_CIE_LAST_NM || values[count - 2] <= AG_CIE_FIRST_NM)
        ag_pbrt_warn(params, "the spectrum \"%.80s\" spans no visible wavelengths, in nanometres",
                     found->name);
    ag_spectrum_of_pairs(out, values, count / 2);
    return true;
}

static bool parse_file(const ag_pbrt_params *params, const ag_pbrt_parameter *found, ag_scanner in,
                       ag_spectrum *out) {
    AG_LIST(float) values = {0};
    bool is_read = true;
    while (is_read && ag_scan_to_word(&in)) {
        float value = 0.0f;
        is_read =
            (ag_scan_float(&in, values.count % 2 ? "value" : "wavelength", &value, params->loader->err) ||
             ag_pbrt_blame(params)) &&
            (AG_LIST_APPEND(values, value) || ag_pbrt_fail_out_of_memory(params));
    }
    is_read = is_read && read_pairs(params, found, values.items, values.count, out);
    free(values.items);
    return is_read;
}

static bool read_file(const ag_pbrt_params *params, const ag_pbrt_parameter *found, ag_spectrum *out) {
    const char *reference = found->strings[0], *path = ag_pbrt_resolve(params->loader->document, reference);
    if (!path)
        return ag_pbrt_fail_out_of_memory(params);
    ag_bytes text;
    if (!ag_file_read(path, AG_MAX_PBRT_SPECTRUM_BYTES, &text, params->loader->err)) {
        const char *names[AG_COUNT_OF(NAMED)];
        for (size_t i = 0; i < AG_COUNT_OF(NAMED); i++)
            names[i] = NAMED[i].name;
        const char *nearest = ag_nearest_name(reference, names, AG_COUNT_OF(NAMED));
        return nearest ? ag_pbrt_fail_at(params, found,
                                         "names no spectrum or file \"%.80s\"; did you mean \"%s\"?",
                                         reference, nearest)
                       : ag_pbrt_blame(params);
    }
    const bool is_read =
        parse_file(params, found, ag_scanner_of((const char *)text.data, text.size, path, '#'), out);
    ag_bytes_free(&text);
    return is_read;
}

/* Of a parameter that is no rgb or xyz. */
static bool read_spectrum(const ag_pbrt_params *params, const ag_pbrt_parameter *found, ag_spectrum *out) {
    ag_spectrum_fill(out, 0.0f);
    if (params->loader->has_failed)
        return false;
    if (found->type == AG_PBRT_TYPE_BLACKBODY) {
        if (found->count < 1 || found->count > 2 || found->floats[0] < 0.0f)
            return ag_pbrt_fail_at(params, found, "needs one temperature, in kelvin");
        ag_spectrum_of_black_body(out, found->floats[0]);
        return true;
    }
    if (found->type != AG_PBRT_TYPE_SPECTRUM)
        return ag_pbrt_fail_type(params, found, "rgb, spectrum or blackbody");
    if (!found->has_strings)
        return read_pairs(params, found, found->floats, found->count, out);
    if (found->count != 1)
        return ag_pbrt_fail_at(params, found, "needs one name, found %u", found->count);
    return ag_pbrt_named_spectrum(found->strings[0], out) || read_file(params, found, out);
}

static bool is_triple(const ag_pbrt_parameter *found) {
    return found->type == AG_PBRT_TYPE_RGB || found->type == AG_PBRT_TYPE_XYZ;
}

static ag_vec3 times(const double m[3][3], ag_vec3 a) {
    return (ag_vec3){(float)(m[0][0] * a.x + m[0][1] * a.y + m[0][2] * a.z),
                     (float)(m[1][0] * a.x + m[1][1] * a.y + m[1][2] * a.z),
                     (float)(m[2][0] * a.x + m[2][1] * a.y + m[2][2] * a.z)};
}

/* A light has the tint of its space's white. A white surface is white under any light. */
static ag_rgb color_of_triple(const ag_pbrt_params *params, const ag_pbrt_parameter *found,
                              ag_pbrt_spectrum_use use) {
    ag_vec3 own = {found->floats[0], found->floats[1], found->floats[2]};
    if (found->type == AG_PBRT_TYPE_XYZ)
        return ag_xyz_to_rgb(own);
    if (params->color_space != AG_PBRT_SRGB) {
        const ag_color_space space = ag_color_space_of(PRIMARIES[params->color_space], params->file, NULL);
        if (use == AG_PBRT_ILLUMINANT)
            return ag_xyz_to_rgb(times(space.to_xyz, own));
        own = times(space.to_srgb, own);
    }
    return (ag_rgb){own.x, own.y, own.z};
}

static ag_rgb kept_in_range(const ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use,
                            ag_rgb color) {
    const float most = use == AG_PBRT_ALBEDO ? 1.0f : INFINITY, slack = 0.005f * ag_rgb_max(color);
    const ag_rgb kept = {ag_clamp(color.r, 0.0f, most), ag_clamp(color.g, 0.0f, most),
                         ag_clamp(color.b, 0.0f, most)};
    if (ag_min(color.r, ag_min(color.g, color.b)) < ag_min(-slack, 0.0f))
        ag_pbrt_warn(params, "\"%s\" has a negative channel in linear sRGB; using 0 for it", name);
    if (ag_rgb_max(color) > most + slack)
        ag_pbrt_warn(params, "\"%s\" has a channel above 1 in linear sRGB; using 1 for it", name);
    return kept;
}

/* Of a parameter that is no rgb or xyz. pbrt-v3 gives a black body a scale. */
static float scale_of(const ag_pbrt_parameter *found) {
    return found->type == AG_PBRT_TYPE_BLACKBODY && found->count == 2 ? found->floats[1] : 1.0f;
}

static bool read_material_spectrum(const ag_pbrt_params *params, const ag_pbrt_parameter *found,
                                   ag_pbrt_spectrum_use use, ag_spectrum *out) {
    if (!read_spectrum(params, found, out))
        return false;
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        out->at[i] = ag_clamp(out->at[i] * scale_of(found), 0.0f, use == AG_PBRT_ALBEDO ? 1.0f : FLT_MAX);
    return true;
}

ag_rgb ag_pbrt_color(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use, ag_rgb fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_find(params, name);
    if (!found)
        return fallback;
    ag_rgb color = fallback;
    ag_spectrum spectrum;
    if (is_triple(found)) {
        if (ag_pbrt_tuple(params, name, found->type, 3))
            color = color_of_triple(params, found, use);
    } else if (use == AG_PBRT_ILLUMINANT) {
        if (read_spectrum(params, found, &spectrum))
            color = ag_rgb_scale(ag_light_color(&spectrum), scale_of(found));
    } else if (read_material_spectrum(params, found, use, &spectrum)) {
        color = ag_reflectance_color(&spectrum);
    }
    if (isfinite(color.r) && isfinite(color.g) && isfinite(color.b))
        return kept_in_range(params, name, use, color);
    ag_pbrt_fail_at(params, found, "is too large");
    return fallback;
}

bool ag_pbrt_spectrum(ag_pbrt_params *params, const char *name, ag_pbrt_spectrum_use use, ag_spectrum *out) {
    const ag_pbrt_parameter *found = ag_pbrt_find(params, name);
    if (!found || found->type == AG_PBRT_TYPE_TEXTURE)
        return false;
    if (!is_triple(found))
        return read_material_spectrum(params, found, use, out);
    /* pbrt fits an unbounded colour at the size where its largest channel is 1/2. */
    const ag_rgb color = ag_pbrt_color(params, name, use, ag_grey(0.0f));
    const float size = use == AG_PBRT_ALBEDO ? 1.0f : ag_clamp(2.0f * ag_rgb_max(color), FLT_MIN, FLT_MAX);
    ag_spectrum_of_reflectance(out, (ag_rgb){color.r / size, color.g / size, color.b / size});
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        out->at[i] *= size;
    return !params->loader->has_failed;
}
