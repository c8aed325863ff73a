/* A document's textures, each file loaded once for each set of options. */
#ifndef AG_IMAGE_TEXTURE_CACHE_H
#define AG_IMAGE_TEXTURE_CACHE_H

#include "base/list.h"
#include "image/texture/texture.h"

typedef struct ag_texture_cache { /* Owns the textures. {0} is empty. For one thread at a time. */
    ag_name_map index;
    AG_LIST(struct ag_texture_entry *) entries;
    size_t decoded_count; /* The first entries, which ag_texture_cache_decode has seen. */
} ag_texture_cache;

/* `path` comes from ag_path_resolve. The notes of a file come the first time that it is loaded. */
const ag_texture *ag_texture_cache_load(ag_texture_cache *cache, const char *path, ag_texture_options options,
                                        const ag_notes *notes, ag_error *err);

/* Says that a texture will be loaded. The result is what that load gives if it succeeds, and is empty until
 * then. NULL if memory runs out. */
const ag_texture *ag_texture_cache_expect(ag_texture_cache *cache, const char *path,
                                          ag_texture_options options);
/* Decodes what is expected on up to `threads` threads. Notes and errors wait for the loads. */
void ag_texture_cache_decode(ag_texture_cache *cache, uint32_t threads);

void ag_texture_cache_free(ag_texture_cache *cache); /* Leaves it empty. */

#endif
