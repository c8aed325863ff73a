#include "film/aov.h"

static void value(const ag_features *hit, float values[AG_MAX_AOV_SUMS]) {
    values[0] = hit->normal.x;
    values[1] = hit->normal.y;
    values[2] = hit->normal.z;
}

const ag_aov_class ag_normal_aov = {
    .name = "normal", .channels = "XYZ", .read = ag_read_mean, .value = value};
