/* The pixels of one part of a file. */
#ifndef AG_IMAGE_CODECS_EXR_PART_H
#define AG_IMAGE_CODECS_EXR_PART_H

#include "image/codecs/exr/chunk.h"
#include "image/image.h"

typedef struct ag_exr_part {
    int index;
    const char *name; /* Empty if it has none. */
    bool is_tiled;
    const exr_attr_chlist_t *channels;
    ag_exr_window data_window;
} ag_exr_part;

/* Fills one of `channels` for each of the part's, from its largest level. They span `window`. Subsampled
 * channels are interpolated. */
bool ag_exr_read_part(const ag_exr_input *input, const ag_exr_part *part, ag_exr_window window,
                      const ag_channel *channels, const ag_notes *notes, ag_error *err);

#endif
