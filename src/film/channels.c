#include "film/channels.h"

#include "base/io/memory_stream.h"
#include "base/limits.h"
#include "base/names.h"
#include "film/aov.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

typedef struct channel {
    char name[32];
    ag_channel_reader *read;
    ag_plane_kind plane;
    uint32_t index;
} channel;

enum { MAX_CHANNELS = AG_MAX_IMAGE_CHANNELS }; /* The strategies take up to 819. */

struct ag_channel_list {
    channel items[MAX_CHANNELS];
    size_t count;
};

double ag_read_mean(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    return ag_plane_mean(view, plane, pixel, index, view->own.all);
}

static double read_picture(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    (void)plane;
    return ag_pixel_mean(view, pixel, index);
}

static double read_denoised(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel, uint32_t index) {
    (void)plane;
    return view->film->denoising.picture[(size_t)3 * pixel + index];
}

void ag_list_layer(ag_channel_list *list, const char *layer, const char *letters, ag_channel_reader *read,
                   ag_plane_kind plane, uint32_t first_index) {
    for (uint32_t i = 0; letters[i]; i++) {
        channel *item = &list->items[list->count++];
        *item = (channel){.read = read, .plane = plane, .index = first_index + i};
        snprintf(item->name, sizeof item->name, "%s%s%c", layer, *layer ? "." : "", letters[i]);
    }
}

static void list_channels(const ag_film *film, uint32_t aovs, ag_channel_list *list) {
    list->count = 0;
    const bool is_denoised = aovs & (AG_DENOISED_LAYER | AG_DENOISED_PICTURE) && ag_film_denoised(film);
    ag_list_layer(list, "", "RGB", is_denoised && aovs & AG_DENOISED_PICTURE ? read_denoised : read_picture,
                  AG_PLANE_CAMERA, 0);
    if (film->layout.alpha)
        ag_list_layer(list, "", "A", ag_read_mean, AG_PLANE_COVERAGE, 0);
    if (is_denoised && aovs & AG_DENOISED_LAYER)
        ag_list_layer(list, "denoised", "RGB", read_denoised, AG_PLANE_CAMERA, 0);
    for (uint32_t i = 0; i < AG_AOV_COUNT; i++) {
        const ag_aov_class *aov = ag_aov_classes[i];
        if (!((aovs & film->layout.aovs) >> i & 1))
            continue;
        if (aov->list)
            aov->list(&film->layout, list);
        else
            ag_list_layer(list, aov->name, aov->channels, aov->read, i, 0);
    }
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
                const double value =
                    channels[c].read(&view, channels[c].plane, view.pixels[i], channels[c].index);
                outputs[c][view.pixels[i] * stride] =
                    (float)(fabs(value) < FLT_MAX ? value : copysign(FLT_MAX, value));
            }
        ag_film_unlock(film, tile);
    }
}

bool ag_film_develop(const ag_film *film, uint32_t aovs, ag_image *image) {
    ag_channel_list list;
    list_channels(film, aovs, &list);
    *image = (ag_image){
        .width = film->layout.width, .height = film->layout.height, .place = ag_film_placement(film)};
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
    ag_channel_list list;
    list_channels(film, 0, &list);
    for (size_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++)
        rgba[4 * pixel + 3] = 1.0f;
    read_channels(film, list.items, list.count, (float *[]){rgba, rgba + 1, rgba + 2, rgba + 3}, 4);
}

bool ag_film_read_channel(const ag_film *film, const char *name, float *values, ag_error *err) {
    ag_channel_list list;
    list_channels(film, AG_ALL_LAYERS, &list);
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

char *ag_film_list_channels(const ag_film *film, ag_error *err) {
    ag_channel_list list;
    list_channels(film, AG_ALL_LAYERS, &list);
    ag_memory_stream names;
    if (!ag_memory_stream_open(&names, err))
        return NULL;
    for (size_t i = 0; i < list.count; i++)
        fprintf(names.stream, "%s\n", list.items[i].name);
    return ag_memory_stream_close(&names, true, err);
}
