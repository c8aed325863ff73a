#include "base/color.h"

#include "base/memory.h"

typedef struct cie_row {
    ag_vec3 observer;
    float d65;
} cie_row;

static const cie_row CIE_ROWS[] = {
#include "../../third_party/cie/cie1931_d65.inc"
};

float ag_srgb_to_linear(float encoded) {
    return encoded <= 0.04045f ? encoded / 12.92f : (float)pow((encoded + 0.055) / 1.055, 2.4);
}

float ag_linear_to_srgb(float linear) {
    return linear <= 0.0031308f ? linear * 12.92f : (float)(1.055 * pow(linear, 1.0 / 2.4) - 0.055);
}

ag_rgb ag_xyz_to_rgb(ag_vec3 xyz) {
    return (ag_rgb){ag_dot(xyz, (ag_vec3){3.2404542f, -1.5371385f, -0.4985314f}),
                    ag_dot(xyz, (ag_vec3){-0.9692660f, 1.8760108f, 0.0415560f}),
                    ag_dot(xyz, (ag_vec3){0.0556434f, -0.2040259f, 1.0572252f})};
}

static cie_row cie_at(float nanometres) {
    if (!(nanometres >= AG_CIE_FIRST_NM && nanometres <= AG_CIE_LAST_NM))
        return (cie_row){0};
    const float position = (nanometres - AG_CIE_FIRST_NM) / AG_CIE_STEP_NM;
    const size_t row = (size_t)position;
    const cie_row below = CIE_ROWS[row], above = CIE_ROWS[row + 1 < AG_COUNT_OF(CIE_ROWS) ? row + 1 : row];
    const float t = position - (float)row;
    return (cie_row){ag_add(ag_scale(below.observer, 1.0f - t), ag_scale(above.observer, t)),
                     below.d65 * (1.0f - t) + above.d65 * t};
}

ag_vec3 ag_cie_observer(float nanometres) {
    return cie_at(nanometres).observer;
}

float ag_cie_d65(float nanometres) {
    return cie_at(nanometres).d65;
}

/* Planck's law over its value at the longest wavelength, which stays finite at any temperature. */
static float relative_planck(double nanometres, double kelvin) {
    const double x = AG_SECOND_RADIATION_CONSTANT / (nanometres * kelvin),
                 x_last = AG_SECOND_RADIATION_CONSTANT / (AG_CIE_LAST_NM * kelvin);
    return (float)(pow(AG_CIE_LAST_NM / nanometres, 5.0) * exp(x_last - x) * expm1(-x_last) / expm1(-x));
}

ag_rgb ag_black_body(float kelvin) {
    if (!(kelvin > 0.0f))
        return ag_grey(0.0f);
    ag_vec3 xyz = {0};
    for (size_t row = 0; row < AG_COUNT_OF(CIE_ROWS); row++) {
        const double nanometres = (double)(AG_CIE_FIRST_NM + AG_CIE_STEP_NM * row);
        xyz =
            ag_add(xyz, ag_scale(CIE_ROWS[row].observer, relative_planck(nanometres, ag_min(kelvin, 1e12f))));
    }
    const ag_rgb color = ag_xyz_to_rgb(xyz);
    const float largest = ag_rgb_max(color);
    return (ag_rgb){ag_max(color.r, 0.0f) / largest, ag_max(color.g, 0.0f) / largest,
                    ag_max(color.b, 0.0f) / largest};
}
