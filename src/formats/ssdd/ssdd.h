/* Reading SSDD files (surface scattering distribution data), versions 0.1 to 0.3. */
#ifndef AG_FORMATS_SSDD_SSDD_H
#define AG_FORMATS_SSDD_SSDD_H

#include "base/error.h"
#include "scene/bsdf_table.h"

/* Returns NULL and fills *err on failure. The table serves as the `table` of an AG_BSDF_TABLE, and must
 * outlive every description that uses it. */
ag_bsdf_table *ag_ssdd_load(const char *path, const ag_notes *notes, ag_error *err);
void ag_ssdd_free(ag_bsdf_table *table); /* Accepts NULL. */

/* Judges by the decoded start of a file. */
bool ag_ssdd_recognises(const char *start);

/* The DATA_TYPE of each ag_table_part, and then NULL. */
extern const char *const ag_ssdd_part_names[AG_TABLE_PART_COUNT + 1];

#endif
