/* Fresnel's term is far from linear, so the colours of a metal's spectra do not give the colour of the metal.
 * Each channel gets the index and extinction that reflect as the spectra do: exactly head on, and as nearly
 * as they can at other angles. */
#include "formats/pbrt/materials/metals.h"

#include <complex.h>

enum { ANGLES = 5, CANDIDATES = 64 };

static const double COSINES[ANGLES] = {1.0, 0.7, 0.45, 0.25, 0.1};
static const double MIN_REFLECTANCE = 1e-6, MAX_REFLECTANCE = 0.9999, MIN_INDEX = 1e-3, MAX_INDEX = 20.0;

static double squared_norm(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static double reflectance_of(double index, double extinction, double cosine) {
    const double complex eta = fmax(index, MIN_INDEX) + extinction * (double complex)I, eta2 = eta * eta;
    const double complex wave = csqrt(eta2 - (1.0 - cosine * cosine)); /* eta x the refracted cosine */
    return 0.5 * (squared_norm(cosine - wave) / squared_norm(cosine + wave) +
                  squared_norm(eta2 * cosine - wave) / squared_norm(eta2 * cosine + wave));
}

/* A reflectance r head on allows indices between (1 - sqrt r) / (1 + sqrt r) and the inverse of that, and
 * gives each its extinction: Gulbrandsen 2014, "Artist Friendly Metallic Fresnel". */
static void fit_channel(const double wanted[ANGLES], float *index, float *extinction) {
    const double r = fmin(fmax(wanted[0], MIN_REFLECTANCE), MAX_REFLECTANCE);
    const double greatest = (1.0 + sqrt(r)) / (1.0 - sqrt(r));
    const double least = fmax(1.0 / greatest, MIN_INDEX), most = fmin(greatest, MAX_INDEX);
    double least_error = INFINITY;
    for (int i = 0; i <= CANDIDATES; i++) {
        const double n = least * pow(most / least, (double)i / CANDIDATES);
        const double k = sqrt(fmax((r * (n + 1.0) * (n + 1.0) - (n - 1.0) * (n - 1.0)) / (1.0 - r), 0.0));
        double error = 0.0;
        for (int angle = 1; angle < ANGLES; angle++)
            error += COSINES[angle] * pow(reflectance_of(n, k, COSINES[angle]) - wanted[angle], 2.0);
        if (error < least_error) {
            least_error = error;
            *index = (float)n;
            *extinction = (float)k;
        }
    }
}

static void fit_metal(const ag_spectrum *index, const ag_spectrum *extinction, float outer, ag_input *out) {
    double red[ANGLES], green[ANGLES], blue[ANGLES];
    for (int angle = 0; angle < ANGLES; angle++) {
        ag_spectrum reflected;
        for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
            reflected.at[i] = (float)reflectance_of((double)index->at[i] / outer,
                                                    (double)extinction->at[i] / outer, COSINES[angle]);
        const ag_rgb color = ag_reflectance_color(&reflected);
        red[angle] = color.r, green[angle] = color.g, blue[angle] = color.b;
    }
    ag_rgb n = ag_grey(1.0f), k = ag_grey(0.0f);
    fit_channel(red, &n.r, &k.r);
    fit_channel(green, &n.g, &k.g);
    fit_channel(blue, &n.b, &k.b);
    out[AG_METAL_INDEX] = (ag_input){.value = ag_rgb_scale(n, outer)};
    out[AG_METAL_EXTINCTION] = (ag_input){.value = ag_rgb_scale(k, outer)};
}

static bool is_of_type(ag_pbrt_params *params, const char *name, ag_pbrt_type type) {
    const ag_pbrt_parameter *parameter = ag_pbrt_find(params, name);
    return parameter && parameter->type == type;
}

/* For a texture, it gives the default. */
static bool read_spectrum(ag_pbrt_params *params, const char *name, const char *fallback, ag_spectrum *out) {
    return ag_pbrt_spectrum(params, name, AG_PBRT_UNBOUNDED, out) || ag_pbrt_named_spectrum(fallback, out);
}

void ag_pbrt_read_metal(ag_pbrt_params *params, const ag_pbrt_metal_names *names, float outer,
                        ag_input *out) {
    const ag_pbrt_parameter *reflectance = ag_pbrt_find(params, "reflectance");
    if (reflectance) {
        if (ag_pbrt_has(params, names->index) || ag_pbrt_has(params, names->extinction))
            ag_pbrt_fail_at(params, reflectance, "cannot be given together with \"%s\" or \"%s\"",
                            names->index, names->extinction);
        out[AG_METAL_INDEX] = ag_pbrt_number(AG_INDEX_BY_REFLECTANCE);
        out[AG_METAL_EXTINCTION] = ag_pbrt_color_input(params, "reflectance", AG_PBRT_ALBEDO, ag_grey(0.0f));
        return;
    }
    const bool are_colors = is_of_type(params, names->index, AG_PBRT_TYPE_RGB) &&
                            is_of_type(params, names->extinction, AG_PBRT_TYPE_RGB);
    const bool has_texture = is_of_type(params, names->index, AG_PBRT_TYPE_TEXTURE) ||
                             is_of_type(params, names->extinction, AG_PBRT_TYPE_TEXTURE);
    ag_spectrum index, extinction;
    if (!are_colors && read_spectrum(params, names->index, names->default_index, &index) &&
        read_spectrum(params, names->extinction, names->default_extinction, &extinction))
        fit_metal(&index, &extinction, outer, out);
    if (are_colors || has_texture) {
        ag_input *n = &out[AG_METAL_INDEX], *k = &out[AG_METAL_EXTINCTION];
        *n = ag_pbrt_color_input(params, names->index, AG_PBRT_UNBOUNDED, n->value);
        *k = ag_pbrt_color_input(params, names->extinction, AG_PBRT_UNBOUNDED, k->value);
    }
}
