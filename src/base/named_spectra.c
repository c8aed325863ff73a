#include "base/named_spectra.h"

#include "base/memory.h"

#include <string.h>

enum { FIRST_NM = 380, LAST_NM = 780 }; /* Of the tables. */

static const struct {
    const char *name;
    float n[41], k[41];
} SOLIDS[] = {
#include "../../third_party/refractiveindex/solids.inc"
};

static const struct {
    const char *name;
    float b[3], c[3];
} GLASSES[] = {
#include "../../third_party/refractiveindex/glasses.inc"
};

static const struct {
    const char *name;
    float power[81];
} ILLUMINANTS[] = {
#include "../../third_party/cie/illuminants.inc"
};

static void resample(const float *table, uint32_t count, ag_spectrum *out) {
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++) {
        const float along = (float)(AG_CIE_FIRST_NM + i - FIRST_NM) / (LAST_NM - FIRST_NM);
        const float position = ag_clamp(along, 0.0f, 1.0f) * (float)(count - 1);
        const uint32_t low = ag_min_u32((uint32_t)position, count - 2);
        out->at[i] = table[low] + (table[low + 1] - table[low]) * (position - (float)low);
    }
}

bool ag_solid_index(const char *name, ag_spectrum *n, ag_spectrum *k) {
    for (size_t i = 0; i < AG_COUNT_OF(SOLIDS); i++)
        if (strcmp(name, SOLIDS[i].name) == 0) {
            resample(SOLIDS[i].n, AG_COUNT_OF(SOLIDS[i].n), n);
            resample(SOLIDS[i].k, AG_COUNT_OF(SOLIDS[i].k), k);
            return true;
        }
    return false;
}

/* Sellmeier's equation: n^2 = 1 + the sum of B w^2 / (w^2 - C), with the wavelength w in micrometres. */
static float sellmeier(const float b[3], const float c[3], float micrometres) {
    const float square = micrometres * micrometres;
    float sum = 1.0f;
    for (int i = 0; i < 3; i++)
        sum += b[i] * square / (square - c[i]);
    return sqrtf(sum);
}

bool ag_glass_index(const char *name, ag_spectrum *n) {
    for (size_t glass = 0; glass < AG_COUNT_OF(GLASSES); glass++)
        if (strcmp(name, GLASSES[glass].name) == 0) {
            for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
                n->at[i] =
                    sellmeier(GLASSES[glass].b, GLASSES[glass].c, 1e-3f * (float)(AG_CIE_FIRST_NM + i));
            return true;
        }
    return false;
}

static bool find_illuminant(const char *name, ag_spectrum *power) {
    for (size_t i = 0; i < AG_COUNT_OF(ILLUMINANTS); i++)
        if (strcmp(name, ILLUMINANTS[i].name) == 0) {
            resample(ILLUMINANTS[i].power, AG_COUNT_OF(ILLUMINANTS[i].power), power);
            return true;
        }
    if (strcmp(name, "D65") != 0)
        return false;
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        power->at[i] = ag_cie_d65((float)(AG_CIE_FIRST_NM + i));
    return true;
}

bool ag_illuminant(const char *name, ag_spectrum *power) {
    if (!find_illuminant(name, power))
        return false;
    double luminance = 0.0, of_one = 0.0;
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++) {
        const double weight = ag_cie_observer((float)(AG_CIE_FIRST_NM + i)).y;
        luminance += weight * power->at[i];
        of_one += weight;
    }
    for (int i = 0; i < AG_SPECTRUM_SIZE; i++)
        power->at[i] *= (float)(of_one / luminance);
    return true;
}
