/* A member of "scenarios", with what it inherits. */
#ifndef AG_FORMATS_MUFFLON_SCENARIO_H
#define AG_FORMATS_MUFFLON_SCENARIO_H

#include "formats/mufflon/values.h"

typedef struct ag_mufflon_scenario {
    const ag_json *lineage; /* The eldest ancestor first and the scenario itself last: later ones override. */
    size_t count;
} ag_mufflon_scenario;

bool ag_mufflon_scenario_read(const ag_mufflon_section *scenarios, size_t index, ag_arena *arena,
                              ag_mufflon_scenario *out, ag_error *err);
/* From the youngest of the lineage that has the key. For values that are replaced whole, not merged. */
ag_json ag_mufflon_scenario_get(const ag_mufflon_scenario *scenario, const char *key);

#endif
