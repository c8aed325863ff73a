/* Pictures: image files, decoded with all their channels. Materials use them through image/texture/view.h. */
#ifndef AG_IMAGE_TEXTURE_PICTURE_H
#define AG_IMAGE_TEXTURE_PICTURE_H

#include "image/texture/texture.h"

enum { AG_RGBA = 4 };

typedef struct ag_channel_summary {
    float mean, minimum, maximum;
} ag_channel_summary;

typedef struct ag_picture {
    ag_texture *texture; /* Holds the size and the samples, of 1 to 4 channels. It is not for lookups. */
    /* Both are as linear, then as sRGB. The summaries are of red, green, blue and alpha. */
    float *decoded[2];
    ag_channel_summary summaries[2][AG_RGBA];
} ag_picture;

/* Where red, green, blue or alpha lies among a texel's samples; -1 for an alpha that it lacks. */
static inline int ag_sample_of_channel(const ag_texture *texture, int channel) {
    if (channel == AG_RGBA - 1)
        return texture->channels % 2 == 0 ? (int)texture->channels - 1 : -1;
    return texture->channels < 3 ? 0 : channel;
}

/* Whether some texel is less than opaque. */
static inline bool ag_picture_has_alpha(const ag_picture *picture) {
    return picture->summaries[0][AG_RGBA - 1].minimum < 1.0f;
}

/* Copies the samples. `file` is for errors and notes, and may be NULL. *out is {0} after a failure. */
bool ag_picture_from_raster(const struct ag_raster *raster, bool keeps_negatives, const char *file,
                            const ag_notes *notes, ag_picture *out, ag_error *err);
void ag_picture_free(ag_picture *picture); /* Accepts {0}, and leaves that. */

typedef struct ag_picture_request {
    /* A path from ag_path_resolve; or with `bytes`, what errors and notes call them. Equal names are taken
     * for the same picture. */
    const char *name;
    const void *bytes; /* An image file in memory, needed only during the call. May be NULL. */
    size_t size;
    bool is_verbatim; /* Floats keep their sign and their alpha. The first request for a picture decides. */
    /* The answer. Whether a failure is an error or a warning is up to the caller. */
    const ag_picture *picture; /* NULL after a failure. */
    const ag_error *error;     /* Then this says why. It is the cache's. */
} ag_picture_request;

typedef struct ag_picture_cache { /* Owns a document's pictures. {0} is empty. For one thread at a time. */
    ag_name_map index;
    struct ag_picture_entry **entries;
    size_t capacity;
} ag_picture_cache;

/* Answers every request. Pictures that were not asked for before are decoded on up to `threads` threads, and
 * their notes come in the order of the requests, on the caller's thread. False only when the cache itself
 * runs out of memory. */
bool ag_picture_cache_load(ag_picture_cache *cache, ag_picture_request *requests, size_t count,
                           uint32_t threads, const ag_notes *notes);
void ag_picture_cache_free(ag_picture_cache *cache); /* Leaves it empty. */

#endif
