/* A layer for each way in which a short path can be made, and one for all longer paths. */
#include "film/strategies.h"

#include "film/aov.h"

static double splat_mean(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, plane, pixel, index, view->image.all);
}

static double longer_paths(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    return ag_read_mean(view, plane, pixel, index) + splat_mean(view, plane, pixel, index + 3);
}

static uint32_t sums_per_pixel(const ag_film_layout *layout) {
    return 3 * ag_strategy_cell_count(layout->strategy_length);
}

static void list_layers(const ag_film_layout *layout, ag_channel_list *list) {
    const uint32_t longest = layout->strategy_length;
    for (uint32_t length = 1; length <= longest; length++)
        for (uint32_t s = 0, t = length + 1; t >= 1; s++, t--)
            ag_list_layer(list, ag_strategy_layer_name(s, t, false).text, "RGB",
                          t == 1 ? splat_mean : ag_read_mean, AG_PLANE_STRATEGIES,
                          3 * ag_strategy_cell(s, t, longest));
    for (uint32_t length = 2; layout->merges && length <= longest; length++)
        for (uint32_t s = 2, t = length; t >= 2; s++, t--)
            ag_list_layer(list, ag_strategy_layer_name(s, t, true).text, "RGB", ag_read_mean, AG_PLANE_MERGES,
                          3 * ag_merge_cell(s, t));
    ag_list_layer(list, AG_LONGER_PATHS_LAYER, "RGB", longer_paths, AG_PLANE_STRATEGIES,
                  3 * ag_strategy_count(longest));
}

const ag_aov_class ag_strategies_aov = {
    .name = "strategies", .sums_per_pixel = sums_per_pixel, .list = list_layers};
