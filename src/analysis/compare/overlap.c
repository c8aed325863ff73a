#include "analysis/compare/overlap.h"

#include "film/placement.h"

/* Around a crop of ours nothing was rendered. Around the data of other files, the picture is black. */
static ag_rectangle known_pixels(ag_image *image) {
    return ag_place_rendered_crop(image) ? ag_image_window(image) : ag_image_frame(image);
}

static ag_rectangle crop_of(const ag_image *image) {
    return ag_image_fills_frame(image) ? (ag_rectangle){0} : ag_image_window(image);
}

bool ag_match_windows(ag_image *image, const char *image_path, ag_image *reference,
                      const char *reference_path, ag_rectangle *crop, ag_error *err) {
    const ag_rectangle a = known_pixels(image), b = known_pixels(reference);
    const ag_rectangle frame = ag_image_frame(image), other_frame = ag_image_frame(reference);
    if (ag_same_size(frame, other_frame)) {
        const ag_rectangle common = ag_rectangle_overlap(a, b);
        if (common.width == 0)
            return ag_fail(err, image_path,
                           "is the crop %u,%u,%u,%u, which shares no pixel with %u,%u,%u,%u of %s", a.x, a.y,
                           a.width, a.height, b.x, b.y, b.width, b.height, reference_path);
        if (!ag_image_move_window(image, common) || !ag_image_move_window(reference, common))
            return ag_fail_out_of_memory(err, NULL);
    } else if (!ag_same_size(ag_image_window(image), ag_image_window(reference))) {
        /* A crop in a format without windows has lost its frame, but still has its size. */
        return ag_fail(err, image_path, "has %u x %u pixels, but %s has %u x %u", frame.width, frame.height,
                       reference_path, other_frame.width, other_frame.height);
    }
    *crop = crop_of(ag_image_fills_frame(image) ? reference : image);
    return true;
}
