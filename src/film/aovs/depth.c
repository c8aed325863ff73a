#include "film/aov.h"

static void value(const ag_features *hit, float values[AG_MAX_AOV_SUMS]) {
    values[0] = hit->depth;
}

/* Rays that miss have no depth, so they stay out of the mean. */
static double mean_of_hits(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, plane, pixel, index, ag_plane_mean(view, AG_PLANE_COVERAGE, pixel, 0, 1.0));
}

const ag_aov_class ag_depth_aov = {.name = "depth",
                                   .channels = "Z",
                                   .read = mean_of_hits,
                                   .value = value,
                                   .is_length = true,
                                   .needs_coverage = true};
