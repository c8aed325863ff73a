/* The variance times the cost of a way to render, as a pilot predicts it. Cost is counted, never timed, so
 * the prediction repeats. */
#ifndef AG_INTEGRATORS_AUTO_EFFICIENCY_H
#define AG_INTEGRATORS_AUTO_EFFICIENCY_H

#include "integrators/auto/allocation.h"
#include "integrators/auto/prediction.h"

typedef struct ag_mix {
    ag_techniques techniques;
    ag_allocation allocation;
    uint32_t photon_paths;
} ag_mix;

typedef struct ag_forecast {
    const ag_pilot *pilot;
    const ag_task *task;
    double light_rays; /* Of one subpath, on average. */
    struct ag_forecast_path *paths;
    size_t count;
    ag_cell_variances *variances; /* Room to work in. */
} ag_forecast;

/* Of `task`, with its present focus. False when memory runs out; free it then too. */
bool ag_forecast_start(ag_forecast *forecast, const ag_pilot *pilot, const ag_task *task);
void ag_forecast_free(ag_forecast *forecast);

/* In relative variance times vertices of a plain camera path. With `may_split`, it first allocates the mix's
 * camera paths. */
double ag_forecast_inefficiency(const ag_forecast *forecast, bool may_split, ag_mix *mix);

#endif
