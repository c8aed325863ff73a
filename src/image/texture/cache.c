#include "image/texture/cache.h"

#include "base/threads.h"
#include "image/texture/kept_notes.h"

#include <stdio.h>

typedef struct ag_texture_entry {
    ag_texture texture; /* A copy of *loaded, whose address is known beforehand. */
    ag_texture *loaded;
    bool has_failed; /* And nobody has been given the error yet. */
    ag_error error;
    ag_kept_notes notes;
    ag_texture_options options;
    char path[];
} entry;

static entry *add_entry(ag_texture_cache *cache, const char *key, const char *path,
                        ag_texture_options options) {
    const size_t size = strlen(path) + 1;
    entry *added = calloc(1, sizeof *added + size);
    if (!added ||
        !ag_reserve((void *)&cache->entries.items, &cache->entries.capacity, cache->entries.count + 1,
                    sizeof(entry *)) ||
        !ag_name_map_put(&cache->index, key, cache->entries.count)) {
        free(added);
        return NULL;
    }
    added->options = options;
    memcpy(added->path, path, size);
    return cache->entries.items[cache->entries.count++] = added;
}

static entry *entry_for(ag_texture_cache *cache, const char *path, ag_texture_options options) {
    char *key;
    if (asprintf(&key, "%d %d %d %s", (int)options.encoding, (int)options.use, options.stacked_cube, path) <
        0)
        return NULL;
    const size_t index = ag_name_map_get(&cache->index, key);
    entry *found = index == AG_NOT_FOUND ? add_entry(cache, key, path, options) : cache->entries.items[index];
    free(key);
    return found;
}

static void decode(void *entries, size_t index, uint32_t thread) {
    (void)thread;
    entry *self = ((entry **)entries)[index];
    if (self->loaded || self->has_failed)
        return;
    self->loaded =
        ag_texture_load(self->path, self->options, &(ag_notes){ag_keep_note, &self->notes}, &self->error);
    self->has_failed = !self->loaded;
    if (self->loaded)
        self->texture = *self->loaded;
}

const ag_texture *ag_texture_cache_load(ag_texture_cache *cache, const char *path, ag_texture_options options,
                                        const ag_notes *notes, ag_error *err) {
    entry *found = entry_for(cache, path, options);
    if (!found) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    decode((void *)&found, 0, 0);
    ag_give_kept_notes(&found->notes, notes);
    if (found->has_failed && err)
        *err = found->error;
    found->has_failed = false; /* The file may be there next time. */
    return found->loaded ? &found->texture : NULL;
}

const ag_texture *ag_texture_cache_expect(ag_texture_cache *cache, const char *path,
                                          ag_texture_options options) {
    const entry *found = entry_for(cache, path, options);
    return found ? &found->texture : NULL;
}

void ag_texture_cache_decode(ag_texture_cache *cache, uint32_t threads) {
    if (cache->entries.count > cache->decoded_count)
        ag_parallel_for(threads, cache->entries.count - cache->decoded_count, decode,
                        (void *)(cache->entries.items + cache->decoded_count));
    cache->decoded_count = cache->entries.count;
}

void ag_texture_cache_free(ag_texture_cache *cache) {
    for (size_t i = 0; i < cache->entries.count; i++) {
        ag_texture_free(cache->entries.items[i]->loaded);
        free(cache->entries.items[i]->notes.items);
        free(cache->entries.items[i]);
    }
    free((void *)cache->entries.items);
    ag_name_map_free(&cache->index);
    *cache = (ag_texture_cache){0};
}
