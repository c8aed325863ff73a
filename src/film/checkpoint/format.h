/* The constants of the checkpoint format, which docs/references.md describes. */
#ifndef AG_FILM_CHECKPOINT_FORMAT_H
#define AG_FILM_CHECKPOINT_FORMAT_H

#include "film/aov.h"

#define AG_CHECKPOINT_SIGNATURE "ARGALICP"
#define AG_CACHE_SECTION "shared_state"
#define AG_GUIDES_SECTION "denoising_guides"
#define AG_SPREAD_SECTION "spread"

enum { AG_CHECKPOINT_SIGNATURE_SIZE = 8, AG_VERSION_WITHOUT_SECTIONS = 1, AG_VERSION_WITH_SECTIONS = 2 };
enum { AG_FLAG_ALPHA = 1, AG_FLAG_SPLATS = 2, AG_FLAG_DISPLAY_VALUES = 4 };
enum { AG_EXPONENT_BIAS = 256, AG_LONGEST_ZERO_RUN = 256, AG_MAX_SECTIONS = 64 };

/* The planes of version 1, in its order. Any other plane is a needed section of its own name. */
static const ag_plane_kind AG_BODY_PLANES[] = {AG_PLANE_CAMERA,    AG_PLANE_SPLATS, AG_PLANE_COVERAGE,
                                               AG_PLANE_ALBEDO,    AG_PLANE_NORMAL, AG_PLANE_DEPTH,
                                               AG_PLANE_STRATEGIES};

/* NULL for a plane of version 1. */
static inline const char *ag_section_of_plane(ag_plane_kind kind) {
    for (size_t i = 0; i < AG_COUNT_OF(AG_BODY_PLANES); i++)
        if (AG_BODY_PLANES[i] == kind)
            return NULL;
    return kind == AG_PLANE_MERGES ? "merges" : ag_aov_name(UINT32_C(1) << kind);
}

#endif
