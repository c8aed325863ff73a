/* The inside of ag_paths, for the files that implement argali/paths.h. */
#ifndef AG_ANALYSIS_PATHS_PATHS_H
#define AG_ANALYSIS_PATHS_PATHS_H

#include "formats/aspaths/aspaths.h"

#include <argali/paths.h>

typedef struct ag_selected_path {
    const ag_aspaths_path *path;
    float brightness; /* 0 in place of NaN. */
} ag_selected_path;

struct ag_paths {
    ag_aspaths file;
    ag_notes notes;
    ag_selected_path *selected; /* Brightest first. */
    uint32_t selected_count;
};

static inline uint32_t ag_path_length(const ag_aspaths_path *path) {
    return path->vertex_count - 1u;
}

static inline ag_rgb ag_path_contribution(const ag_aspaths_path *path) {
    return ag_aspaths_vertex_of(path, ag_path_length(path)).radiance;
}

static inline uint32_t ag_path_light(const ag_aspaths_path *path) { /* The number of its name. */
    return ag_aspaths_vertex_of(path, 0).name;
}

/* The smallest that holds the pixels of all the file's paths. All 0 if it has none. */
ag_rectangle ag_paths_region(const ag_paths *paths);

#endif
