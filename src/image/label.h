/* Short texts on plots and contact sheets, in a built-in 5 x 7 font. */
#ifndef AG_IMAGE_LABEL_H
#define AG_IMAGE_LABEL_H

#include "image/image.h"

enum { AG_LABEL_ADVANCE = 6, AG_LABEL_HEIGHT = 9 }; /* A character's cell in pixels, at scale 1. */

/* Draws one line of UTF-8 on the image's R, G and B, with its top left corner at (x, y), clipped to the
 * image. The font has printable ASCII and the degree sign; other characters show as '?'. */
void ag_label_draw(ag_image *image, int32_t x, int32_t y, uint32_t scale, ag_rgb color, const char *text);
uint32_t ag_label_width(const char *text, uint32_t scale);

#endif
