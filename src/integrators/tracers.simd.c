/* The three integrators that are made of random walks. */
#include "integrators/kernels.h"
#include "integrators/walk.h"

#include <stdlib.h>

static void finish(void *worker) {
    ag_walker *walker = worker;
    if (!walker)
        return;
    ag_delivery_finish(&walker->delivery);
    ag_light_vertices_free(&walker->light_vertices);
    free(walker->flying.rows);
    free(walker->landed.rows);
    free(walker);
}

static ag_walker *start(const ag_task *task, bool bidirectional, uint32_t camera_depth) {
    ag_walker *walker = ag_alloc_aligned(1, sizeof *walker);
    if (!walker)
        return NULL;
    walker->task = task;
    walker->world = task->world;
    walker->bidirectional = bidirectional;
    walker->resamples_lights =
        !bidirectional && ag_lights_local_count(task->world->lights) >= AG_LIGHT_CANDIDATES;
    walker->camera_depth = camera_depth;
    walker->light_paths = (float)task->crop.width * (float)task->crop.height;
    ag_filter_tabulate(&walker->filter, task->filter);
    if (ag_delivery_start(&walker->delivery, task->world,
                          AG_BATCH * (bidirectional ? 1 + AG_CONNECTIONS : 1)) &&
        ag_queue_start(&walker->flying, sizeof(ag_path), AG_BATCH) &&
        ag_queue_start(&walker->landed, sizeof(ag_landed_path), AG_BATCH))
        return walker;
    finish(walker);
    return NULL;
}

/* Returns the number of slots. */
static uint32_t take_job(ag_walker *walker, const ag_job *job, ag_sink *sink) {
    walker->delivery.job = job;
    walker->delivery.sink = sink;
    walker->flying.count = 0; /* An abandoned job leaves paths behind. */
    walker->out_of_memory = false;
    ag_trails_clear(&walker->delivery.trails);
    return job->pixel_count * job->sample_count;
}

static bool walk_from_camera(void *worker, const ag_job *job, ag_sink *sink) {
    return ag_walk_from_camera(worker, 0, take_job(worker, job, sink));
}

static bool walk_from_both_ends(void *worker, const ag_job *job, ag_sink *sink) {
    ag_walker *walker = worker;
    const uint32_t slot_count = take_job(walker, job, sink);
    for (uint32_t first = 0; first < slot_count; first += AG_LIGHT_BATCH) {
        const uint32_t end = slot_count - first < AG_LIGHT_BATCH ? slot_count : first + AG_LIGHT_BATCH;
        if (!ag_walk_from_lights(walker, first, end) || !ag_walk_from_camera(walker, first, end))
            return false;
        ag_trails_clear(&walker->delivery.trails);
    }
    return true;
}

static void *start_path_tracer(const ag_task *task) {
    return start(task, false, task->max_depth);
}
static void *start_bidirectional_tracer(const ag_task *task) {
    return start(task, true, task->max_depth);
}
/* Its camera rays never scatter: they only find the emitters that are in plain view. */
static void *start_light_tracer(const ag_task *task) {
    return start(task, false, 0);
}

const ag_integrator ag_path_tracer = {
    .name = "path", .start = start_path_tracer, .run = walk_from_camera, .finish = finish};
const ag_integrator ag_bidirectional_tracer = {.name = "bdpt",
                                               .splats = true,
                                               .start = start_bidirectional_tracer,
                                               .run = walk_from_both_ends,
                                               .finish = finish};
const ag_integrator ag_light_tracer = {.name = "light",
                                       .splats = true,
                                       .start = start_light_tracer,
                                       .run = walk_from_both_ends,
                                       .finish = finish};
