#include "render/film/channels.h"

#include "base/names.h"
#include "render/film/estimate.h"
#include "render/film/strategies.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

typedef double channel_reader(const ag_tile_view *view, uint32_t pixel, uint32_t index);

typedef struct channel {
    char name[32];
    channel_reader *read;
    uint32_t index;
} channel;

enum { MAX_CHANNELS = 32 + 3 * AG_MAX_STRATEGY_LENGTH * (AG_MAX_STRATEGY_LENGTH + 3) / 2 };

typedef struct channel_list {
    channel items[MAX_CHANNELS];
    size_t count;
} channel_list;

static double read_alpha(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, AG_PLANE_COVERAGE, pixel, index, view->own.all);
}

static double read_albedo(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, AG_PLANE_ALBEDO, pixel, index, view->own.all);
}

static double read_normal(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, AG_PLANE_NORMAL, pixel, index, view->own.all);
}

/* Rays that miss have no depth, so they stay out of the mean. */
static double read_depth(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    const double hits = ag_plane_mean(view, AG_PLANE_COVERAGE, pixel, 0, 1.0);
    return ag_plane_mean(view, AG_PLANE_DEPTH, pixel, index, hits);
}

static double read_variance(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    return ag_pixel_variance(view, pixel, index, ag_pixel_mean(view, pixel, index));
}

static double read_samples(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    (void)pixel, (void)index;
    return view->own.all;
}

static double read_camera_strategy(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, AG_PLANE_STRATEGIES, pixel, index, view->own.all);
}

static double read_splat_strategy(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, AG_PLANE_STRATEGIES, pixel, index, view->image.all);
}

static double read_longer_paths(const ag_tile_view *view, uint32_t pixel, uint32_t index) {
    return read_camera_strategy(view, pixel, index) + read_splat_strategy(view, pixel, index + 3);
}

ag_layer_name ag_strategy_layer_name(uint32_t s, uint32_t t) {
    ag_layer_name name;
    snprintf(name.text, sizeof name.text, "s%u_t%u", s, t);
    return name;
}

static void list_layer(channel_list *list, const char *layer, const char *letters, channel_reader *read,
                       uint32_t first_index) {
    for (uint32_t i = 0; letters[i]; i++) {
        channel *item = &list->items[list->count++];
        *item = (channel){.read = read, .index = first_index + i};
        snprintf(item->name, sizeof item->name, "%s%s%c", layer, *layer ? "." : "", letters[i]);
    }
}

static void list_strategies(channel_list *list, uint32_t longest) {
    for (uint32_t length = 1; length <= longest; length++)
        for (uint32_t s = 0, t = length + 1; t >= 1; s++, t--)
            list_layer(list, ag_strategy_layer_name(s, t).text, "RGB",
                       t == 1 ? read_splat_strategy : read_camera_strategy,
                       3 * ag_strategy_cell(s, t, longest));
    list_layer(list, AG_LONGER_PATHS_LAYER, "RGB", read_longer_paths, 3 * ag_strategy_count(longest));
}

static void list_channels(const ag_film *film, uint32_t aovs, channel_list *list) {
    aovs &= film->layout.aovs;
    list->count = 0;
    list_layer(list, "", "RGB", ag_pixel_mean, 0);
    if (film->layout.alpha)
        list_layer(list, "", "A", read_alpha, 0);
    if (aovs & AG_AOV_ALBEDO)
        list_layer(list, "albedo", "RGB", read_albedo, 0);
    if (aovs & AG_AOV_NORMAL)
        list_layer(list, "normal", "XYZ", read_normal, 0);
    if (aovs & AG_AOV_DEPTH)
        list_layer(list, "depth", "Z", read_depth, 0);
    if (aovs & AG_AOV_VARIANCE)
        list_layer(list, "variance", "RGB", read_variance, 0);
    if (aovs & AG_AOV_SAMPLES)
        list_layer(list, "samples", "Y", read_samples, 0);
    if (aovs & AG_AOV_STRATEGIES)
        list_strategies(list, film->layout.strategy_length);
}

/* Pixel p of channel c goes to outputs[c][p x stride]. */
static void read_channels(const ag_film *film, const channel *channels, size_t count, float *const *outputs,
                          size_t stride) {
    ag_tile_view view;
    ag_tile_view_start(&view, film);
    for (uint32_t tile = 0; tile < film->tiling.count; tile++) {
        ag_film_lock(film, tile);
        ag_tile_view_move(&view, tile);
        for (size_t c = 0; c < count; c++)
            for (uint32_t i = 0; i < view.pixel_count; i++) {
                const double value = channels[c].read(&view, view.pixels[i], channels[c].index);
                outputs[c][view.pixels[i] * stride] =
                    (float)(fabs(value) < FLT_MAX ? value : copysign(FLT_MAX, value));
            }
        ag_film_unlock(film, tile);
    }
}

bool ag_film_develop(const ag_film *film, uint32_t aovs, ag_image *image) {
    channel_list list;
    list_channels(film, aovs, &list);
    *image = (ag_image){.width = film->layout.width, .height = film->layout.height};
    float *outputs[MAX_CHANNELS];
    for (size_t i = 0; i < list.count; i++) {
        outputs[i] = ag_image_add_channel(image, list.items[i].name);
        if (!outputs[i])
            return false;
    }
    read_channels(film, list.items, list.count, outputs, 1);
    return true;
}

void ag_film_read(const ag_film *film, float *rgba) {
    channel_list list;
    list_channels(film, 0, &list);
    for (size_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++)
        rgba[4 * pixel + 3] = 1.0f;
    read_channels(film, list.items, list.count, (float *[]){rgba, rgba + 1, rgba + 2, rgba + 3}, 4);
}

bool ag_film_read_channel(const ag_film *film, const char *name, float *values, ag_error *err) {
    channel_list list;
    list_channels(film, AG_ALL_AOVS, &list);
    const char *names[MAX_CHANNELS];
    for (size_t i = 0; i < list.count; i++)
        names[i] = list.items[i].name;
    const size_t found = ag_name_index(name, names, list.count);
    if (found == AG_NOT_FOUND)
        return ag_fail(err, NULL, "the film has no channel \"%s\"; %s", name,
                       ag_name_hint(name, names, list.count).text);
    read_channels(film, &list.items[found], 1, &values, 1);
    return true;
}
