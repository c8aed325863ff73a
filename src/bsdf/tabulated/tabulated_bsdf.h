/* A tabulated BSDF, prepared for rendering. Directions are as in bsdf/core/lobe.h. */
#ifndef AG_BSDF_TABULATED_TABULATED_BSDF_H
#define AG_BSDF_TABULATED_TABULATED_BSDF_H

#include "bsdf/tabulated/density.h"

enum { AG_TABLE_NON_DELTA_PARTS = 2 }; /* The BRDF and the BTDF come first among the parts. */

typedef struct ag_tabulated_bsdf { /* Read-only once built, so threads may share it. */
    const ag_bsdf_table *source;
    ag_table_density densities[AG_TABLE_NON_DELTA_PARTS][2]; /* For each transport. */
    int only_part;                                           /* AG_TABLE_PART_COUNT if it has several. */
    bool is_isotropic;
    ag_arena arena;
    struct ag_tabulated_bsdf *next;
} ag_tabulated_bsdf;

/* Finds the source in the list that starts at *tables, or prepares it and adds it, with a warning if it gains
 * energy. The source must outlive the list. NULL when memory runs out. */
const ag_tabulated_bsdf *ag_table_prepare(ag_tabulated_bsdf **tables, const ag_bsdf_table *source,
                                          const ag_notes *notes);
void ag_tables_free(ag_tabulated_bsdf *tables); /* Accepts NULL. */

/* From degrees. It stays just off the pole, so that the azimuth counts there too. */
static inline vvec3 ag_table_light_at(float polar, float azimuth) {
    return ag_direction_at_turns(vfloat_of(ag_clamp(polar, 1e-4f, 89.999f) / 360.0f),
                                 vfloat_of(azimuth / 360.0f));
}

/* The fraction of the light from one direction that a part scatters. The angles are in degrees. */
ag_rgb ag_table_directional_albedo(const ag_tabulated_bsdf *table, ag_table_part part, float polar,
                                   float azimuth);

#endif
