#include "image/texture/texture.h"

#include <stdio.h>
#include <stdlib.h>

static const ag_texture *load_as(ag_texture_cache *cache, const char *key, const char *path,
                                 ag_texture_options options, const ag_notes *notes, ag_error *err) {
    const size_t index = cache->index.count;
    ag_texture *texture = ag_texture_load(path, options, notes, err);
    if (!texture)
        return NULL;
    if (ag_reserve((void *)&cache->textures, &cache->capacity, index + 1, sizeof(ag_texture *)) &&
        ag_name_map_put(&cache->index, key, index))
        return cache->textures[index] = texture;
    ag_texture_free(texture);
    ag_fail_out_of_memory(err, path);
    return NULL;
}

const ag_texture *ag_texture_cache_load(ag_texture_cache *cache, const char *path, ag_texture_options options,
                                        const ag_notes *notes, ag_error *err) {
    char *key;
    if (asprintf(&key, "%d %d %d %s", (int)options.encoding, (int)options.use, options.stacked_cube, path) <
        0) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    const size_t index = ag_name_map_get(&cache->index, key);
    const ag_texture *texture =
        index == AG_NOT_FOUND ? load_as(cache, key, path, options, notes, err) : cache->textures[index];
    free(key);
    return texture;
}

void ag_texture_cache_free(ag_texture_cache *cache) {
    for (size_t i = 0; i < cache->index.count; i++)
        ag_texture_free(cache->textures[i]);
    free((void *)cache->textures);
    ag_name_map_free(&cache->index);
    *cache = (ag_texture_cache){0};
}
