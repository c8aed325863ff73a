/* Textures keep their file's 8-bit, 16-bit or float samples, and give linear values. They are read-only, so
 * threads may share them. Row 0 and v = 0 are at the BOTTOM of each layer's picture. Texel centres lie at
 * (i + 0.5) / size. One channel, with or without alpha, is grey; other missing channels are 0.
 * Rendering code looks them up with image/texture/lookup.h. */
#ifndef AG_IMAGE_TEXTURE_TEXTURE_H
#define AG_IMAGE_TEXTURE_TEXTURE_H

#include "base/error.h"
#include "base/names.h"
#include "base/vec.h"
#include "image/samples.h"

struct ag_raster; /* image/codecs/raster.h */

typedef enum ag_texture_use {
    AG_TEXTURE_COLOR,  /* A reflectance. */
    AG_TEXTURE_SCALAR, /* Keeps only the first channel, which then shows as grey. */
    AG_TEXTURE_VECTOR, /* Other data, such as a normal or two roughnesses. */
    AG_TEXTURE_RADIANCE
} ag_texture_use;

/* Data may be negative, and has no primaries. */
static inline bool ag_is_data(ag_texture_use use) {
    return use == AG_TEXTURE_SCALAR || use == AG_TEXTURE_VECTOR;
}

typedef struct ag_texture_options { /* {0} is a plain linear texture. */
    ag_encoding encoding;           /* A DDS or KTX file's own format overrides it. */
    ag_texture_use use;
    bool stacked_cube; /* The picture is six square layers, the first at the top. */
} ag_texture_options;

typedef struct ag_texture {
    uint32_t width, height;
    uint32_t layers;                    /* 1, or 6 for a cube. */
    uint32_t file_channels;             /* How many the file had, alpha included: 1 to 4. */
    ag_rgb mean, minimum, maximum;      /* Per channel, over all texels. */
    const struct ag_texture_view *view; /* Of image/texture/view.h; NULL if it owns its samples. */
    const struct ag_formula *formula;   /* Of image/texture/formula.h. If not NULL, it has no samples. */
    bool is_corrected;                  /* Version 1.0.0 made other texels of its file. */
    /* The rest is the storage, which only src/image reads. */
    uint32_t channels;                  /* 1 or 3, or 4 for RGBE. In a picture and its views, 1 to 4. */
    uint32_t first_sample, sample_step; /* A view's red within a texel, and the way on to green and blue. */
    ag_sample_type type;
    ag_encoding encoding;
    bool states_encoding; /* The file did. */
    void *samples;
    float *decoded; /* The linear value of each integer sample. */
} ag_texture;

static inline size_t ag_texel_count(const ag_texture *texture) {
    return (size_t)texture->width * texture->height * texture->layers;
}

typedef struct ag_texture_sampling { /* {0} is bilinear and repeats both ways. */
    bool nearest, clamp_u, clamp_v;
} ag_texture_sampling;

/* Both return NULL and fill *err on failure. The format is told by content. A file's texels are repaired
 * (image/texture/repair.h), which `notes` are told unless they are NULL. */
ag_texture *ag_texture_load(const char *path, ag_texture_options options, const ag_notes *notes,
                            ag_error *err);
/* The storage of a picture (image/texture/picture.h). */
ag_texture *ag_texture_of_all_channels(const struct ag_raster *raster, bool keeps_negatives, const char *file,
                                       const ag_notes *notes, ag_error *err);
/* The texture that ag_texture_load makes of the colours of such storage. `encoding` is not RGBE. */
ag_texture *ag_texture_without_alpha(const ag_texture *storage, ag_encoding encoding, ag_error *err);
/* Copies finite, linear `values`: layer by layer, BOTTOM row first, with 1 or 3 channels. */
ag_texture *ag_texture_from_floats(uint32_t width, uint32_t height, uint32_t layers, uint32_t channels,
                                   const float *values, ag_error *err);
/* One layer that borrows `colors`, BOTTOM row first, and is not to be freed. A spare, finite colour must
 * follow them, since a texel is loaded as four floats. */
ag_texture ag_texture_over(uint32_t width, uint32_t height, ag_rgb *colors);
/* A float texture of the same size whose texels are `convert` of the source's. */
ag_texture *ag_texture_convert(const ag_texture *source, ag_rgb (*convert)(ag_rgb texel), ag_error *err);
void ag_texture_free(ag_texture *texture); /* Accepts NULL. */

ag_rgb ag_texture_texel(const ag_texture *texture, uint32_t x, uint32_t y, uint32_t layer);
/* One lookup in layer 0, for set-up code. A view has a sampling of its own. */
ag_rgb ag_texture_value(const ag_texture *texture, ag_vec2 uv, ag_texture_sampling sampling);

#endif
