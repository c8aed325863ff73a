#include "film/aov.h"

static double variance(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    (void)plane;
    return ag_pixel_variance(view, pixel, index, ag_pixel_mean(view, pixel, index));
}

const ag_aov_class ag_variance_aov = {.name = "variance", .channels = "RGB", .read = variance};
