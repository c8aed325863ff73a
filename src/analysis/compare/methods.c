/* What an image's header says of the methods that made it. */
#include "analysis/compare/pair.h"

#include <stdlib.h>
#include <string.h>

/* A header may hold any bytes, and these go to a terminal. */
static void copy_printable(char *out, size_t size, const char *text) {
    for (size_t i = 0; text && text[i] && i + 1 < size; i++)
        out[i] = (char)(text[i] >= ' ' && text[i] <= '~' ? text[i] : '?');
}

static ag_biased_method method_of(const char *name, const char *value) {
    ag_biased_method method = {0};
    copy_printable(method.name, sizeof method.name, name);
    copy_printable(method.value, sizeof method.value, value);
    return method;
}

/* NULL if the setting is absent, or has the value that adds no bias. */
static const char *setting_unless(const ag_image *image, const char *name, const char *harmless) {
    const char *value = ag_image_attribute(image, name);
    return value && value[0] && strcmp(value, harmless) != 0 ? value : NULL;
}

bool ag_merges_photons(const ag_image *image) {
    const char *bias = ag_image_attribute(image, "argali.bias");
    return bias && strstr(bias, "merging");
}

/* NULL unless every sample is drawn in one way, whatever the seed and the sample count. */
static const char *fixed_estimator(const ag_image *image) {
    static const char *const FIXED[] = {"path", "bdpt", "light", "vcm"};
    const char *integrator = ag_image_attribute(image, "argali.integrator");
    if (!integrator || setting_unless(image, "argali.adaptive", "off") ||
        setting_unless(image, "argali.guiding", "off"))
        return NULL;
    for (size_t i = 0; i < AG_COUNT_OF(FIXED); i++)
        if (strcmp(integrator, FIXED[i]) == 0)
            return FIXED[i];
    return NULL;
}

bool ag_same_estimator(const ag_image *image, const ag_image *reference) {
    const char *estimator = fixed_estimator(image);
    return estimator && estimator == fixed_estimator(reference);
}

bool ag_list_biased_methods(const ag_image *image, bool denoised, ag_biased_method **methods, size_t *count) {
    const char *bias = setting_unless(image, "argali.bias", "none");
    const char *radius = ag_merges_photons(image) ? ag_image_attribute(image, "argali.merge_radius") : NULL;
    const char *clamp = setting_unless(image, "argali.clamp", "off");
    const char *depth = setting_unless(image, "argali.max_depth", "unlimited");
    const char *integrator = ag_image_attribute(image, "argali.integrator");
    const struct {
        bool used;
        const char *name, *value;
    } candidates[] = {{bias != NULL, bias, radius},
                      {clamp != NULL, "clamp", clamp},
                      {depth != NULL, "max_depth", depth},
                      {setting_unless(image, "argali.adaptive", "off") != NULL, "adaptive", NULL},
                      {integrator && strcmp(integrator, "whitted") == 0, "whitted", NULL},
                      {denoised, "denoising", NULL}};
    *methods = calloc(AG_COUNT_OF(candidates), sizeof **methods);
    *count = 0;
    for (size_t i = 0; *methods && i < AG_COUNT_OF(candidates); i++)
        if (candidates[i].used)
            (*methods)[(*count)++] = method_of(candidates[i].name, candidates[i].value);
    return *methods != NULL;
}
