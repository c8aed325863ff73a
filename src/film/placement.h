/* Where a crop lies in its frame, as the settings of a render say. */
#ifndef AG_FILM_PLACEMENT_H
#define AG_FILM_PLACEMENT_H

#include "image/image.h"

/* Whether the header says that Argali rendered just these pixels of a larger frame. If so the image is placed
 * there, which matters for files of version 1.0.0: they have no display window of their own. */
bool ag_place_rendered_crop(ag_image *image);

#endif
