#include "base/spectrum.h"

#include "base/dvec.h"

static float nanometres_of(int item) {
    return (float)(AG_CIE_FIRST_NM + item);
}

void ag_spectrum_fill(ag_spectrum *out, float value) {
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        out->at[i] = value;
}

void ag_spectrum_of_pairs(ag_spectrum *out, const float *pairs, size_t count) {
    ag_spectrum_fill(out, 0.0f);
    for (size_t i = 0, low = 0; i < AG_SPECTRUM_SIZE; i++) {
        const double nanometres = nanometres_of((int)i);
        while (low + 1 < count && pairs[2 * low + 2] <= nanometres)
            low++;
        if (count == 0 || nanometres < pairs[2 * low])
            continue;
        const float *from = pairs + 2 * low;
        if (nanometres == from[0])
            out->at[i] = from[1];
        else if (low + 1 < count)
            out->at[i] = (float)(from[1] + ((double)from[3] - from[1]) * (nanometres - from[0]) /
                                               ((double)from[2] - from[0]));
    }
}

/* With x = h c / (wavelength k T), the law is x^5 / (e^x - 1), which peaks at Wien's x. */
void ag_spectrum_of_black_body(ag_spectrum *out, float kelvin) {
    const double wien = 4.965114231744276, peak = pow(wien, 5.0) / expm1(wien);
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++) {
        const double x = AG_SECOND_RADIATION_CONSTANT / ((double)nanometres_of(i) * kelvin);
        out->at[i] = kelvin > 0.0f ? (float)(pow(x, 5.0) / expm1(x) / peak) : 0.0f;
    }
}

float ag_spectrum_at(const ag_spectrum *spectrum, float nanometres) {
    return spectrum->at[lrintf(ag_clamp(nanometres, AG_CIE_FIRST_NM, AG_CIE_LAST_NM)) - AG_CIE_FIRST_NM];
}

/* What each wavelength of a reflectance adds to its red, green and blue. Each channel sums to 1. */
static void weigh_reflectance(ag_dvec3 weights[AG_SPECTRUM_SIZE]) {
    ag_dvec3 white = {0};
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++) {
        const float nanometres = nanometres_of(i);
        const ag_rgb color = ag_xyz_to_rgb(ag_scale(ag_cie_observer(nanometres), ag_cie_d65(nanometres)));
        weights[i] = (ag_dvec3){color.r, color.g, color.b};
        white = ag_dadd(white, weights[i]);
    }
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        weights[i] = (ag_dvec3){weights[i].x / white.x, weights[i].y / white.y, weights[i].z / white.z};
}

ag_rgb ag_reflectance_color(const ag_spectrum *reflectance) {
    ag_dvec3 weights[AG_SPECTRUM_SIZE], sum = {0};
    weigh_reflectance(weights);
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        sum = ag_dadd(sum, ag_dscale(weights[i], reflectance->at[i]));
    return (ag_rgb){(float)sum.x, (float)sum.y, (float)sum.z};
}

ag_rgb ag_light_color(const ag_spectrum *power) {
    ag_dvec3 xyz = {0};
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        xyz = ag_dadd(xyz, ag_dscale(ag_widen(ag_cie_observer(nanometres_of(i))), power->at[i]));
    return xyz.y > 0.0 ? ag_xyz_to_rgb(ag_narrow(ag_dscale(xyz, 1.0 / xyz.y))) : ag_grey(0.0f);
}

/* Jakob and Hanika, "A Low-Dimensional Function Space for Efficient Spectral Upsampling", 2019: the spectrum
 * is S(c0 + c1 t + c2 t^2), with S(x) = 1/2 + x / (2 sqrt(1 + x^2)). Here t runs from -1 to 1. */
typedef struct sigmoid_fit {
    ag_dvec3 coefficients;
    ag_dvec3 error;     /* The wanted colour less the fit's. */
    ag_dvec3 slopes[3]; /* Of the fit's colour, by each coefficient. */
} sigmoid_fit;

static sigmoid_fit try_fit(ag_dvec3 c, ag_dvec3 wanted, const ag_dvec3 *weights, ag_spectrum *out) {
    sigmoid_fit fit = {.coefficients = c, .error = wanted};
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++) {
        const double t = 2.0 * i / (AG_SPECTRUM_SIZE - 1) - 1.0, x = c.x + t * (c.y + t * c.z);
        const double root = sqrt(1.0 + x * x), value = 0.5 + 0.5 * x / root;
        const double slope = 0.5 / (root * root * root), powers[] = {1.0, t, t * t};
        for (int k = 0; k < 3; k++)
            fit.slopes[k] = ag_dadd(fit.slopes[k], ag_dscale(weights[i], slope * powers[k]));
        fit.error = ag_dsub(fit.error, ag_dscale(weights[i], value));
        out->at[i] = (float)value;
    }
    return fit;
}

/* Newton's step, by Cramer's rule. */
static ag_dvec3 step_of(const sigmoid_fit *fit) {
    const ag_dvec3 *s = fit->slopes;
    const ag_dvec3 rows[3] = {ag_dcross(s[1], s[2]), ag_dcross(s[2], s[0]), ag_dcross(s[0], s[1])};
    return ag_dscale(
        (ag_dvec3){ag_ddot(rows[0], fit->error), ag_ddot(rows[1], fit->error), ag_ddot(rows[2], fit->error)},
        1.0 / ag_ddot(rows[0], s[0]));
}

void ag_spectrum_of_reflectance(ag_spectrum *out, ag_rgb color) {
    enum { MOST_TRIES = 200 };
    const ag_dvec3 wanted = {ag_clamp(color.r, 0.0f, 1.0f), ag_clamp(color.g, 0.0f, 1.0f),
                             ag_clamp(color.b, 0.0f, 1.0f)};
    if (wanted.x == wanted.y && wanted.y == wanted.z) {
        ag_spectrum_fill(out, (float)wanted.x);
        return;
    }
    ag_dvec3 weights[AG_SPECTRUM_SIZE];
    weigh_reflectance(weights);
    sigmoid_fit best = try_fit((ag_dvec3){0}, wanted, weights, out);
    double stride = 1.0; /* Shrinks while steps overshoot. */
    for (int i = 0; i < MOST_TRIES && ag_dlength(best.error) > 1e-6; i++) {
        const sigmoid_fit next =
            try_fit(ag_dadd(best.coefficients, ag_dscale(step_of(&best), stride)), wanted, weights, out);
        const bool is_better = ag_dlength(next.error) < ag_dlength(best.error);
        stride = is_better ? fmin(2.0 * stride, 1.0) : 0.25 * stride;
        if (is_better)
            best = next;
    }
    try_fit(best.coefficients, wanted, weights, out);
}
