#include "image/image.h"

#include "base/limits.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool ag_image_check_size(uint64_t width, uint64_t height, const char *file, ag_error *err) {
    if (width == 0 || height == 0)
        return ag_fail(err, file, "an image of %" PRIu64 " x %" PRIu64 " pixels is empty", width, height);
    if (width > AG_MAX_IMAGE_SIDE || height > AG_MAX_IMAGE_SIDE || width * height > AG_MAX_IMAGE_PIXELS)
        return ag_fail(err, file,
                       "an image of %" PRIu64 " x %" PRIu64
                       " pixels is too large; the limit is %u a side and %" PRIu64 " in all",
                       width, height, AG_MAX_IMAGE_SIDE, AG_MAX_IMAGE_PIXELS);
    return true;
}

static const char *copy_of(ag_image *image, const char *text) {
    return ag_arena_string(&image->arena, text, strlen(text));
}

float *ag_image_add_channel(ag_image *image, const char *name) {
    const ag_channel channel = {
        .name = copy_of(image, name),
        .values = ag_arena_alloc(&image->arena, ag_image_pixel_count(image), sizeof(float))};
    if (!channel.name || !channel.values ||
        !ag_reserve(&image->channels, &image->channel_capacity, image->channel_count + 1, sizeof channel))
        return NULL;
    image->channels[image->channel_count++] = channel;
    return channel.values;
}

bool ag_image_set_part(ag_image *image, const char *part) {
    const char *copy = part ? copy_of(image, part) : NULL;
    image->channels[image->channel_count - 1].part = copy;
    return copy || !part;
}

static const char *name_in_layer(const char *layer, char letter, char name[AG_CHANNEL_NAME_SIZE]) {
    snprintf(name, AG_CHANNEL_NAME_SIZE, "%s%s%c", layer ? layer : "", layer ? "." : "", letter);
    return name;
}

bool ag_image_add_rgb(ag_image *image, const char *layer, ag_rgb_planes *out) {
    char name[AG_CHANNEL_NAME_SIZE];
    out->r = ag_image_add_channel(image, name_in_layer(layer, 'R', name));
    out->g = ag_image_add_channel(image, name_in_layer(layer, 'G', name));
    out->b = ag_image_add_channel(image, name_in_layer(layer, 'B', name));
    return out->r && out->g && out->b;
}

static size_t attribute_index(const ag_image *image, const char *name) {
    size_t index = 0;
    while (index < image->attribute_count && strcmp(image->attributes[index].name, name) != 0)
        index++;
    return index;
}

bool ag_image_set_attribute(ag_image *image, const char *name, const char *value) {
    const size_t index = attribute_index(image, name);
    const ag_attribute attribute = {copy_of(image, name), copy_of(image, value)};
    if (!attribute.name || !attribute.value ||
        !ag_reserve(&image->attributes, &image->attribute_capacity, index + 1, sizeof attribute))
        return false;
    image->attributes[index] = attribute;
    image->attribute_count += index == image->attribute_count;
    return true;
}

const char *ag_image_attribute(const ag_image *image, const char *name) {
    const size_t index = attribute_index(image, name);
    return index < image->attribute_count ? image->attributes[index].value : NULL;
}

float *ag_image_channel(const ag_image *image, const char *name) {
    for (size_t i = 0; i < image->channel_count; i++)
        if (strcmp(image->channels[i].name, name) == 0)
            return image->channels[i].values;
    return NULL;
}

bool ag_image_rgb(const ag_image *image, const char *layer, ag_rgb_planes *out) {
    char name[AG_CHANNEL_NAME_SIZE];
    out->r = ag_image_channel(image, name_in_layer(layer, 'R', name));
    out->g = ag_image_channel(image, name_in_layer(layer, 'G', name));
    out->b = ag_image_channel(image, name_in_layer(layer, 'B', name));
    if (out->r && out->g && out->b)
        return true;
    float *grey = ag_image_channel(image, name_in_layer(layer, 'Y', name));
    if (!grey && layer)
        grey = ag_image_channel(image, layer);
    *out = (ag_rgb_planes){grey, grey, grey};
    return grey != NULL;
}

static bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

/* Counts the layers whose channel R has a name that ends so, and gives the first. */
static size_t find_layers(const ag_image *image, const char *end, ag_rgb_planes *first) {
    size_t count = 0;
    for (size_t i = 0; i < image->channel_count; i++) {
        const char *name = image->channels[i].name;
        char layer[AG_CHANNEL_NAME_SIZE];
        ag_rgb_planes planes;
        snprintf(layer, sizeof layer, "%.*s", (int)strlen(name) - 2, name);
        if (ends_with(name, end) && ag_image_rgb(image, layer, &planes) && count++ == 0)
            *first = planes;
    }
    return count;
}

bool ag_image_picture(const ag_image *image, const char *file, ag_rgb_planes *out, ag_error *err) {
    if (ag_image_rgb(image, NULL, out) || find_layers(image, "Combined.R", out) > 0)
        return true;
    const size_t layer_count = find_layers(image, ".R", out);
    float *red = image->channel_count == 1 ? image->channels[0].values : ag_image_channel(image, "R");
    if (red && !ag_image_channel(image, "G"))
        *out = (ag_rgb_planes){red, red, red};
    else if (layer_count != 1)
        *out = (ag_rgb_planes){0};
    if (out->r)
        return true;
    ag_fail(err, file, "has no channels R, G and B, and no channel Y%s",
            layer_count > 1 ? "; none of its layers is called Combined" : "");
    return false;
}

void ag_image_free(ag_image *image) {
    free(image->channels);
    free(image->attributes);
    ag_arena_free(&image->arena);
    *image = (ag_image){0};
}
