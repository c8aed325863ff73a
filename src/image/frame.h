/* An image may hold only a window of its frame, as a crop does. The rest of the frame is 0. */
#ifndef AG_IMAGE_FRAME_H
#define AG_IMAGE_FRAME_H

#include "image/image.h"

#include <argali/render.h>

ag_rectangle ag_image_frame(const ag_image *image);  /* At 0, 0. */
ag_rectangle ag_image_window(const ag_image *image); /* Its own pixels, in the frame. */
bool ag_image_fills_frame(const ag_image *image);

/* Cuts or pads the image to another window of its frame. False when memory runs out; it is then unchanged. */
bool ag_image_move_window(ag_image *image, ag_rectangle window);

/* An empty rectangle is all 0. */
ag_rectangle ag_rectangle_overlap(ag_rectangle a, ag_rectangle b);
ag_rectangle ag_rectangle_around(ag_rectangle a, ag_rectangle b);

static inline bool ag_same_size(ag_rectangle a, ag_rectangle b) {
    return a.width == b.width && a.height == b.height;
}

#endif
