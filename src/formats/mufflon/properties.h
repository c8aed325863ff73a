/* What a scenario says about single objects, or single instances. */
#ifndef AG_FORMATS_MUFFLON_PROPERTIES_H
#define AG_FORMATS_MUFFLON_PROPERTIES_H

#include "formats/mufflon/binary.h"
#include "formats/mufflon/scenario.h"
#include "scene/mesh.h"

typedef struct ag_mufflon_properties {
    bool mask, has_lod, has_tessellation;
    uint32_t lod;
    ag_tessellation tessellation;
} ag_mufflon_properties;

typedef struct ag_mufflon_property_table { /* {0} is empty. */
    ag_name_map index;
    ag_mufflon_properties *entries;
    size_t capacity;
} ag_mufflon_property_table;

/* Both fill an empty table, which the caller frees, also after a failure. */
bool ag_mufflon_object_properties(const ag_mufflon_scenario *scenario, const ag_mff *file,
                                  ag_tessellation default_tessellation, ag_mufflon_property_table *out,
                                  ag_error *err);
bool ag_mufflon_instance_properties(const ag_mufflon_scenario *scenario, const ag_mff *file,
                                    ag_mufflon_property_table *out, ag_error *err);
void ag_mufflon_property_table_free(ag_mufflon_property_table *table);

/* All false for a name that the scenario does not mention. */
ag_mufflon_properties ag_mufflon_properties_of(const ag_mufflon_property_table *table, const char *name);

#endif
