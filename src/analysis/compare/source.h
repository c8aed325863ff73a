/* Getting an image from a file, a film or an array. */
#ifndef AG_ANALYSIS_COMPARE_SOURCE_H
#define AG_ANALYSIS_COMPARE_SOURCE_H

#include "image/image.h"

#include <argali/compare.h>

/* Fills a zeroed *out; free it also after a failure. Errors call it *name, which a file's path replaces. */
bool ag_image_from_source(const ag_image_source *source, const char **name, ag_image *out, ag_error *err);

#endif
