/* Sharing camera paths among the parts of the picture. The variance times the cost is least where a further
 * path lessens the variance alike in every cell. */
#ifndef AG_INTEGRATORS_AUTO_ALLOCATION_H
#define AG_INTEGRATORS_AUTO_ALLOCATION_H

#include "integrators/task.h"

enum { AG_CAMERA_COUNTS = 5 }; /* 1, 2, 4, 8 and 16. */

/* Each cell's part of the picture's relative variance, for each count of camera paths. The two halves of the
 * pilot each hold half. */
typedef struct ag_cell_variances {
    float halves[2][AG_ALLOCATION_CELLS][AG_CAMERA_COUNTS];
} ag_cell_variances;

typedef struct ag_sample_cost {
    double fixed, per_camera_path;
} ag_sample_cost;

/* Returns the variance times the cost. With `may_split`, it sets the camera paths of *out where that pays. */
double ag_allocate_camera_paths(const ag_cell_variances *variances, ag_sample_cost cost, bool may_split,
                                ag_allocation *out);

#endif
