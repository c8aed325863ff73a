/* The inside of a render. */
#ifndef AG_RENDER_RENDER_H
#define AG_RENDER_RENDER_H

#include "render/config.h"
#include "render/scene.h"
#include "tracing/schedule.h"
#include "tracing/worker_pool.h"

struct ag_render {
    const ag_scene *scene;
    ag_render_config config;
    ag_notes notes;
    ag_task task;
    ag_film *film;
    ag_job_grid grid;
    ag_schedule schedule;
    ag_worker_pool *pool;
    struct ag_recorder *recorder; /* NULL unless paths are recorded. */

    uint64_t resumed_samples;
    double seconds;       /* Spent in ag_render_run. */
    double error;         /* When it was last measured; negative if it never was. */
    double error_samples; /* Per pixel, at that time. */
    double missing_light; /* As in ag_stats. */
    uint32_t all_threads; /* Of all processes. */
    bool has_begun, has_failed, has_advised;
};

static inline bool ag_render_follows(const ag_render *render) {
    return render->config.cluster.rank > 0;
}

/* Around each public call that traces rays. */
bool ag_render_hold_geometry(const ag_render *render, ag_error *err);
void ag_render_release_geometry(const ag_render *render);

#endif
