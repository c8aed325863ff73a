/* How the selected paths divide among lights, objects and lengths. */
#ifndef AG_ANALYSIS_PATHS_SUMMARY_H
#define AG_ANALYSIS_PATHS_SUMMARY_H

#include "analysis/paths/paths.h"

typedef enum ag_path_grouping {
    AG_PATHS_BY_LIGHT,
    AG_PATHS_BY_OBJECT, /* A path counts once for each object that it scatters at. */
    AG_PATHS_BY_LENGTH,
    AG_PATH_GROUPING_COUNT
} ag_path_grouping;

typedef struct ag_path_group {
    uint32_t key; /* The number of a name, or a length. */
    uint32_t count;
    double share; /* Of the brightness of all selected paths. */
    float brightest;
    const ag_aspaths_path *latest;
} ag_path_group;

typedef struct ag_path_summary {
    ag_path_group *groups[AG_PATH_GROUPING_COUNT]; /* Names by falling share, lengths from the shortest. */
    uint32_t group_counts[AG_PATH_GROUPING_COUNT];
    uint32_t non_finite_count; /* Of paths. They add to no share. */
    ag_arena arena;
} ag_path_summary;

/* False when memory runs out. Free out->arena either way. */
bool ag_paths_summarise(const ag_paths *paths, ag_path_summary *out);

#endif
