#include "film/aov.h"

static void value(const ag_features *hit, float values[AG_MAX_AOV_SUMS]) {
    values[0] = hit->albedo.r;
    values[1] = hit->albedo.g;
    values[2] = hit->albedo.b;
}

const ag_aov_class ag_albedo_aov = {
    .name = "albedo", .channels = "RGB", .read = ag_read_mean, .value = value};
