/* Linear RGB of other primaries, and its conversion to linear sRGB. */
#ifndef AG_IMAGE_PRIMARIES_H
#define AG_IMAGE_PRIMARIES_H

#include "base/transform.h"
#include "image/image.h"

typedef struct ag_chromaticity { /* CIE 1931. */
    double x, y;
} ag_chromaticity;

typedef struct ag_primaries {
    ag_chromaticity red, green, blue, white;
} ag_primaries;

// clang-format off
#define AG_SRGB_PRIMARIES {{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}}
// clang-format on

typedef struct ag_color_space {
    bool is_srgb;
    double to_xyz[3][3];  /* Keeps its white. Row 1 is the luminance of its red, green and blue. */
    double to_srgb[3][3]; /* Takes its white to D65, by Bradford's adaptation. */
} ag_color_space;

/* Primaries that span no colour space give sRGB, and a note. */
ag_color_space ag_color_space_of(ag_primaries primaries, const char *file, const ag_notes *notes);

/* For linear sRGB: takes this white to D65, by the same adaptation. */
ag_transform ag_white_balance(ag_chromaticity white);

/* Colours beyond sRGB get negative channels. A pixel that is not finite is left as it is. */
void ag_convert_to_srgb(const ag_color_space *space, ag_rgb_planes planes, size_t count);

#endif
