/* Choosing which pixels of two images to compare. */
#ifndef AG_ANALYSIS_COMPARE_OVERLAP_H
#define AG_ANALYSIS_COMPARE_OVERLAP_H

#include "image/frame.h"

/* Brings both to one size. *crop is the part of the frame that is left, or all 0 if that is the whole. */
bool ag_match_windows(ag_image *image, const char *image_path, ag_image *reference,
                      const char *reference_path, ag_rectangle *crop, ag_error *err);

#endif
