#include "film/aov.h"

static double count(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    (void)plane, (void)pixel, (void)index;
    return view->own.all;
}

const ag_aov_class ag_samples_aov = {.name = "samples", .channels = "Y", .read = count};
