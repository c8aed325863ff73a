#include "film/aov.h"

#include <string.h>

#define CHECK_BIT(NAME, name)                                                                                \
    _Static_assert(AG_AOV_##NAME == 1 << AG_PLANE_##NAME, "in the order of the bits");
AG_AOV_KINDS(CHECK_BIT)

#define CLASS(NAME, name) &ag_##name##_aov,
const ag_aov_class *const ag_aov_classes[AG_AOV_COUNT] = {AG_AOV_KINDS(CLASS)};

const char *ag_aov_name(uint32_t aov) {
    for (uint32_t i = 0; i < AG_AOV_COUNT; i++)
        if (aov == UINT32_C(1) << i)
            return ag_aov_classes[i]->name;
    return NULL;
}

uint32_t ag_aov_sums_per_pixel(const ag_film_layout *layout, uint32_t index) {
    const ag_aov_class *aov = ag_aov_classes[index];
    if (!(layout->aovs >> index & 1))
        return 0;
    if (aov->sums_per_pixel)
        return aov->sums_per_pixel(layout);
    return aov->value ? (uint32_t)strlen(aov->channels) : 0;
}

bool ag_aovs_need_features(uint32_t aovs) {
    for (uint32_t i = 0; i < AG_AOV_COUNT; i++)
        if (aovs >> i & 1 && ag_aov_classes[i]->value)
            return true;
    return false;
}

bool ag_aovs_need_coverage(uint32_t aovs) {
    for (uint32_t i = 0; i < AG_AOV_COUNT; i++)
        if (aovs >> i & 1 && ag_aov_classes[i]->needs_coverage)
            return true;
    return false;
}
