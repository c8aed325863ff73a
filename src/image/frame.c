#include "image/frame.h"

#include <string.h>

ag_rectangle ag_image_frame(const ag_image *image) {
    return image->place.frame_width
               ? (ag_rectangle){0, 0, image->place.frame_width, image->place.frame_height}
               : (ag_rectangle){0, 0, image->width, image->height};
}

ag_rectangle ag_image_window(const ag_image *image) {
    return (ag_rectangle){image->place.x, image->place.y, image->width, image->height};
}

bool ag_image_fills_frame(const ag_image *image) {
    return ag_same_size(ag_image_window(image), ag_image_frame(image));
}

ag_rectangle ag_rectangle_overlap(ag_rectangle a, ag_rectangle b) {
    const uint32_t left = ag_max_u32(a.x, b.x), right = ag_min_u32(a.x + a.width, b.x + b.width);
    const uint32_t top = ag_max_u32(a.y, b.y), bottom = ag_min_u32(a.y + a.height, b.y + b.height);
    return left < right && top < bottom ? (ag_rectangle){left, top, right - left, bottom - top}
                                        : (ag_rectangle){0};
}

ag_rectangle ag_rectangle_around(ag_rectangle a, ag_rectangle b) {
    if (a.width == 0 || b.width == 0)
        return a.width ? a : b;
    const uint32_t left = ag_min_u32(a.x, b.x), right = ag_max_u32(a.x + a.width, b.x + b.width);
    const uint32_t top = ag_min_u32(a.y, b.y), bottom = ag_max_u32(a.y + a.height, b.y + b.height);
    return (ag_rectangle){left, top, right - left, bottom - top};
}

static size_t index_of(const ag_image *image, uint32_t x, uint32_t y) {
    return (size_t)(y - image->place.y) * image->width + (x - image->place.x);
}

static bool copy_channel(const ag_image *from, const ag_channel *channel, ag_image *to) {
    float *values = ag_image_add_channel(to, channel->name);
    if (!values || !ag_image_set_part(to, channel->part))
        return false;
    const ag_rectangle kept = ag_rectangle_overlap(ag_image_window(from), ag_image_window(to));
    for (uint32_t y = kept.y; y < kept.y + kept.height; y++)
        memcpy(values + index_of(to, kept.x, y), channel->values + index_of(from, kept.x, y),
               kept.width * sizeof *values);
    return true;
}

bool ag_image_move_window(ag_image *image, ag_rectangle window) {
    if (ag_same_size(window, ag_image_window(image)) && window.x == image->place.x &&
        window.y == image->place.y)
        return true;
    const ag_rectangle frame = ag_image_frame(image);
    ag_image moved = {.width = window.width,
                      .height = window.height,
                      .place = {window.x, window.y, frame.width, frame.height}};
    bool done = true;
    for (size_t i = 0; done && i < image->channel_count; i++)
        done = copy_channel(image, &image->channels[i], &moved);
    for (size_t i = 0; done && i < image->attribute_count; i++)
        done = ag_image_set_attribute(&moved, image->attributes[i].name, image->attributes[i].value);
    ag_image_free(done ? image : &moved);
    if (done)
        *image = moved;
    return done;
}
