#include "formats/pbrt/shapes/readers.h"

bool ag_pbrt_recall_mesh(const ag_pbrt_params *params, const char *key, ag_mesh *out) {
    const ag_pbrt_shape_cache *cache = params->loader->document->shapes;
    const size_t index = ag_name_map_get(&cache->mesh_keys, key);
    if (index != AG_NOT_FOUND)
        *out = cache->meshes.items[index];
    return index != AG_NOT_FOUND;
}

bool ag_pbrt_remember_mesh(const ag_pbrt_params *params, const char *key, const ag_mesh *mesh) {
    ag_pbrt_shape_cache *cache = params->loader->document->shapes;
    return (AG_LIST_APPEND(cache->meshes, *mesh) &&
            ag_name_map_put(&cache->mesh_keys, key, cache->meshes.count - 1)) ||
           ag_pbrt_fail_out_of_memory(params);
}
