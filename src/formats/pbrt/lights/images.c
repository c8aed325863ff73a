#include "formats/pbrt/lights/images.h"

#include "image/texture/cache.h"
#include "image/texture/view.h"

#include <stdlib.h>

struct ag_pbrt_light_images {
    ag_texture_cache maps;
    ag_picture_cache pictures;
    ag_name_map grey_paths; /* To indices in `greys`. */
    AG_LIST(ag_texture *) greys;
};

static ag_pbrt_light_images *images_of(const ag_pbrt_params *params) {
    ag_pbrt_document *document = params->loader->document;
    if (!document->light_images)
        document->light_images = calloc(1, sizeof *document->light_images);
    if (!document->light_images)
        ag_pbrt_fail_out_of_memory(params);
    return params->loader->has_failed ? NULL : document->light_images;
}

const ag_texture *ag_pbrt_light_map(const ag_pbrt_params *params, const char *path) {
    const ag_texture_options options = {.encoding = AG_ENCODING_SRGB, .use = AG_TEXTURE_RADIANCE};
    ag_pbrt_loader *loader = params->loader;
    ag_pbrt_light_images *images = images_of(params);
    if (!images)
        return NULL;
    const ag_texture *map =
        ag_texture_cache_load(&images->maps, path, options, &loader->document->notes, loader->err);
    if (!map)
        ag_pbrt_blame(params);
    else if (map->layers != 1)
        ag_pbrt_fail(params, "%s is a cube map", path);
    return loader->has_failed ? NULL : map;
}

static ag_rgb mean_of(ag_rgb texel) {
    return ag_grey(ag_rgb_mean(texel));
}

const ag_texture *ag_pbrt_grey_light_map(const ag_pbrt_params *params, const char *path) {
    const ag_texture *map = ag_pbrt_light_map(params, path);
    if (!map || map->file_channels == 1)
        return map;
    ag_pbrt_light_images *images = params->loader->document->light_images;
    const size_t known = ag_name_map_get(&images->grey_paths, path);
    if (known < images->greys.count)
        return images->greys.items[known];
    ag_texture *grey = ag_texture_convert(map, mean_of, NULL);
    if (grey && AG_LIST_RESERVE(images->greys, 1) &&
        ag_name_map_put(&images->grey_paths, path, images->greys.count))
        return images->greys.items[images->greys.count++] = grey;
    ag_texture_free(grey);
    ag_pbrt_fail_out_of_memory(params);
    return NULL;
}

const ag_texture *ag_pbrt_emission_map(const ag_pbrt_params *params, const char *path) {
    ag_pbrt_loader *loader = params->loader;
    ag_pbrt_light_images *images = images_of(params);
    if (!images)
        return NULL;
    ag_picture_request request = {.name = path};
    const bool answered = ag_picture_cache_load(&images->pictures, &request, 1, 1, &loader->document->notes);
    if (answered && !request.picture) {
        *loader->err = *request.error;
        ag_pbrt_blame(params);
        return NULL;
    }
    ag_texture_view view = ag_plain_view();
    view.wrap_u = view.wrap_v = AG_WRAP_CLAMP;
    view.is_srgb = true;
    const ag_texture *map = answered ? ag_view_picture(request.picture, &view, loader->arena) : NULL;
    if (!map)
        ag_pbrt_fail_out_of_memory(params);
    return map;
}

void ag_pbrt_light_images_free(ag_pbrt_light_images *images) {
    if (!images)
        return;
    ag_texture_cache_free(&images->maps);
    ag_picture_cache_free(&images->pictures);
    ag_name_map_free(&images->grey_paths);
    for (size_t i = 0; i < images->greys.count; i++)
        ag_texture_free(images->greys.items[i]);
    free(images->greys.items);
    free(images);
}
