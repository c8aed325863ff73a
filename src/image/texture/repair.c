#include "image/texture/repair.h"

/* Most infinite texels are suns that overflowed this. */
static const float LARGEST_HALF = 65504.0f;

typedef struct survey {
    size_t undefined, infinite, negative; /* Texels with such a sample. */
    float least, most;                    /* Of the finite samples, with 0 and 1. */
} survey;

static survey survey_of(const float *samples, size_t texels, size_t channels, bool allows_negative) {
    survey found = {.most = 1.0f};
    for (size_t texel = 0; texel < texels; texel++) {
        bool undefined = false, infinite = false, negative = false;
        for (size_t channel = 0; channel < channels; channel++) {
            const float sample = *samples++;
            const bool is_negative = !allows_negative && sample < 0.0f;
            undefined |= isnan(sample) != 0;
            infinite |= isinf(sample) && !is_negative;
            negative |= is_negative;
            if (isfinite(sample)) {
                found.least = ag_min(found.least, sample);
                found.most = ag_max(found.most, sample);
            }
        }
        found.undefined += undefined;
        found.infinite += infinite;
        found.negative += negative;
    }
    return found;
}

static const char *texels_are(size_t count) {
    return count == 1 ? "texel is" : "texels are";
}

void ag_repair_texels(ag_texture *texture, ag_texture_use use, const char *file, const ag_notes *notes) {
    if (texture->type != AG_SAMPLE_FLOAT)
        return;
    float *samples = texture->samples;
    const size_t texels = ag_texel_count(texture);
    const survey found = survey_of(samples, texels, texture->channels, ag_is_data(use));
    if (found.undefined + found.infinite + found.negative == 0)
        return;
    const float low = ag_is_data(use) ? found.least : 0.0f;
    const float high = use == AG_TEXTURE_RADIANCE ? ag_max(found.most, LARGEST_HALF) : found.most;
    for (size_t i = 0; i < texels * texture->channels; i++)
        samples[i] = isnan(samples[i])   ? 0.0f
                     : samples[i] < low  ? low
                     : samples[i] > high ? high
                                         : samples[i];
    texture->is_corrected |= found.infinite + found.negative > 0; /* NaN has always been 0. */
    if (found.undefined > 0)
        ag_note(notes, "%s: %zu %s not a number (NaN); using 0", file, found.undefined,
                texels_are(found.undefined));
    if (found.infinite > 0)
        ag_note(notes, "%s: %zu %s infinite; clamping to between %g and %g", file, found.infinite,
                texels_are(found.infinite), low, high);
    if (found.negative > 0)
        ag_note(notes, "%s: %zu %s negative in linear sRGB, down to %g; using 0 for those channels", file,
                found.negative, texels_are(found.negative), found.least < 0.0f ? found.least : -INFINITY);
}
