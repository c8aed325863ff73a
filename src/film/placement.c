#include "film/placement.h"

#include "base/limits.h"
#include "film/film.h"
#include "image/frame.h"

#include <stdlib.h>

/* Each number but the last is followed by one character. */
static bool read_numbers(const char *text, size_t count, uint32_t *numbers) {
    for (size_t i = 0; i < count; i++) {
        char *end = NULL;
        const unsigned long number = text ? strtoul(text, &end, 10) : 0;
        if (end == text || number > AG_MAX_IMAGE_SIDE)
            return false;
        numbers[i] = (uint32_t)number;
        text = end + (*end != '\0');
    }
    return true;
}

/* From "X,Y,W,H" and "WxH". False unless they describe a picture of this size. */
static bool read_placement(const char *crop_text, const char *frame_text, uint32_t width, uint32_t height,
                           ag_placement *out) {
    uint32_t crop[4], frame[2];
    if (!read_numbers(crop_text, 4, crop) || !read_numbers(frame_text, 2, frame) || crop[2] != width ||
        crop[3] != height || crop[0] + width > frame[0] || crop[1] + height > frame[1] ||
        !ag_image_check_size(frame[0], frame[1], NULL, NULL))
        return false;
    *out = (ag_placement){crop[0], crop[1], frame[0], frame[1]};
    return true;
}

ag_placement ag_film_placement(const ag_film *film) {
    const uint32_t width = film->layout.width, height = film->layout.height;
    ag_placement place = {0, 0, width, height};
    read_placement(ag_film_setting(film, "crop"), ag_film_setting(film, "resolution"), width, height, &place);
    return place;
}

bool ag_place_rendered_crop(ag_image *image) {
    return read_placement(ag_image_attribute(image, "argali.crop"),
                          ag_image_attribute(image, "argali.resolution"), image->width, image->height,
                          &image->place) &&
           !ag_image_fills_frame(image);
}
