/* One thread's integrator, and what it found in its last job. */
#ifndef AG_TRACING_TRACER_H
#define AG_TRACING_TRACER_H

#include "tracing/job_grid.h"

typedef struct ag_splat_list {
    ag_splat *items;
    size_t count, capacity;
} ag_splat_list;

typedef struct ag_tracer {
    const ag_integrator *integrator;
    const ag_task *task;
    void *worker;
    ag_sink sink; /* Its `user` is this tracer, and its ray counts are the job's. */
    ag_job job;   /* Its owner may set `shared` and `trains` between jobs. */
    ag_pixel pixels[AG_MAX_JOB_ITEMS];
    ag_splat_list splats, strategies;
    struct ag_recorder *recorder; /* Gets the paths, unless it is NULL. Its owner may set it between jobs. */
    bool out_of_memory;
} ag_tracer;

/* NULL when memory runs out. The task must outlive the tracer. */
ag_tracer *ag_tracer_create(const ag_integrator *integrator, const ag_task *task, bool features,
                            bool strategies);
void ag_tracer_free(ag_tracer *tracer); /* Accepts NULL. */

/* Takes the samples of the first `pixel_count` of tracer->pixels, at most AG_MAX_JOB_ITEMS in all. False if
 * the task was abandoned or memory ran out. */
bool ag_tracer_run(ag_tracer *tracer, uint32_t pixel_count, uint32_t first_sample, uint32_t sample_count);

#endif
