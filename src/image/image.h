/* A picture in floats: named channels, and the text attributes of an EXR header. */
#ifndef AG_IMAGE_IMAGE_H
#define AG_IMAGE_IMAGE_H

#include "base/error.h"
#include "base/memory.h"
#include "base/vec.h"

#include <argali/film.h>

enum { AG_CHANNEL_NAME_SIZE = 256 }; /* EXR's limit. */

/* Named as in EXR: "R", "G", "B" and "A" are the picture, with colour premultiplied by alpha; "albedo.R" is
 * channel R of the layer albedo. */
typedef struct ag_channel {
    const char *name;
    float *values;    /* width x height, TOP row first. */
    const char *part; /* Its name, in a file that has several; else NULL. */
} ag_channel;

typedef struct ag_attribute {
    const char *name, *value;
} ag_attribute;

typedef struct ag_image { /* Start with {.width = ..., .height = ...}; release with ag_image_free. */
    uint32_t width, height;
    ag_placement place; /* See image/frame.h. {0}: the image is its whole frame. */
    bool is_corrected;  /* Version 1.0.0 read its file otherwise. */
    bool has_integers;  /* Its file's samples are integers, so it holds what a display shows. */
    ag_channel *channels;
    size_t channel_count, channel_capacity;
    ag_attribute *attributes;
    size_t attribute_count, attribute_capacity;
    ag_arena arena;
} ag_image;

typedef struct ag_rgb_planes {
    float *r, *g, *b;
} ag_rgb_planes;

/* Fails, naming the limit, if a picture of this size is empty or too large. `file` may be NULL. */
bool ag_image_check_size(uint64_t width, uint64_t height, const char *file, ag_error *err);

static inline size_t ag_image_pixel_count(const ag_image *image) {
    return (size_t)image->width * image->height;
}

/* These copy their strings and fail only when memory runs out. New values are 0 and never move. `layer` is
 * NULL for the picture itself. */
float *ag_image_add_channel(ag_image *image, const char *name);
bool ag_image_set_part(ag_image *image, const char *part); /* Of the last channel; may be NULL. */
bool ag_image_add_rgb(ag_image *image, const char *layer, ag_rgb_planes *out);
bool ag_image_set_attribute(ag_image *image, const char *name, const char *value);

float *ag_image_channel(const ag_image *image, const char *name); /* NULL if there is none. */
/* Finds a layer's R, G and B. A lone Y, or a channel named as the layer, serves as all three. */
bool ag_image_rgb(const ag_image *image, const char *layer, ag_rgb_planes *out);
/* What a viewer would show: the unnamed layer, else a "Combined" layer of Blender's, else the only RGB layer,
 * else a lone channel. */
bool ag_image_picture(const ag_image *image, const char *file, ag_rgb_planes *out, ag_error *err);
const char *ag_image_attribute(const ag_image *image, const char *name); /* NULL if there is none. */

void ag_image_free(ag_image *image); /* Leaves it zeroed. */

static inline ag_rgb ag_planes_get(ag_rgb_planes planes, size_t pixel) {
    return (ag_rgb){planes.r[pixel], planes.g[pixel], planes.b[pixel]};
}
static inline void ag_planes_set(ag_rgb_planes planes, size_t pixel, ag_rgb color) {
    planes.r[pixel] = color.r;
    planes.g[pixel] = color.g;
    planes.b[pixel] = color.b;
}

#endif
