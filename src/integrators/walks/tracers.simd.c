/* The integrators that are made of random walks, and the state that their threads share: photons and a guide.
 */
#include "integrators/walks/tracers.h"

#include "integrators/walks/survey.h"
#include "integrators/walks/walk.h"

#include <stdlib.h>

typedef struct walks_state {
    const ag_task *task;
    ag_guide *guide;
    ag_photon_map photons;
    ag_walker **photon_walkers; /* For each thread. */
    uint32_t threads, sample;
    atomic_bool failed;
} walks_state;

void *ag_walks_start(const ag_task *task) {
    return ag_walker_create(task);
}

void ag_walks_finish(void *worker) {
    ag_walker_free(worker);
}

/* Any process may trace a sample's photons, but only one has its first pixel, so that job counts their rays.
 */
bool ag_walks_run(void *worker, const ag_job *job, ag_sink *sink) {
    const walks_state *state = job->shared;
    const ag_photon_map *photons = state && state->task->techniques.merging ? &state->photons : NULL;
    if (photons && job->pixels->x == state->task->crop.x && job->pixels->y == state->task->crop.y)
        ag_ray_counts_add(&sink->rays, &photons->rays);
    return ag_walker_run(worker, job, photons, ag_walks_guide(state), sink);
}

const ag_guide *ag_walks_guide(const void *state) {
    return state ? ((const walks_state *)state)->guide : NULL;
}

static ag_epoch epoch_of(const ag_task *task, uint32_t sample) {
    if (task->techniques.merging)
        return (ag_epoch){sample, sample + 1};
    return task->techniques.guiding ? ag_guiding_stage_of(task, sample) : (ag_epoch){0, AG_ENDLESS};
}

static uint32_t training_end(const ag_task *task) {
    return task->techniques.guiding ? ag_guiding_training_end(task) : 0;
}

static void destroy(void *shared) {
    walks_state *state = shared;
    for (uint32_t i = 0; i < state->threads; i++)
        ag_walker_free(state->photon_walkers[i]);
    free(state->photon_walkers);
    ag_photon_map_free(&state->photons);
    ag_guide_free(state->guide);
    free(state);
}

static void *create(const ag_task *task) {
    walks_state *state = calloc(1, sizeof *state);
    if (!state)
        return NULL;
    state->task = task;
    state->guide = task->techniques.guiding ? ag_guide_create(task) : NULL;
    if ((state->guide || !task->techniques.guiding) &&
        (!task->techniques.merging || ag_photon_map_start(&state->photons, task->merge.photon_paths)))
        return state;
    destroy(state);
    return NULL;
}

static void trace_photon_group(void *context, size_t group, uint32_t thread) {
    walks_state *state = context;
    ag_walker **walker = &state->photon_walkers[thread];
    if (!*walker)
        *walker = ag_walker_create(state->task);
    if (!*walker || state->failed ||
        !ag_walker_trace_photons(*walker, state->sample, &state->photons, (uint32_t)group))
        state->failed = true;
}

static bool trace_photons(walks_state *state, uint32_t sample, const ag_parallel *parallel) {
    if (!state->photon_walkers)
        state->photon_walkers = calloc(parallel->threads, sizeof *state->photon_walkers);
    if (!state->photon_walkers)
        return false;
    state->threads = parallel->threads;
    state->sample = sample;
    return ag_parallel_run(parallel, state->photons.group_count, trace_photon_group, state) &&
           !state->failed && ag_photon_map_sort(&state->photons, parallel);
}

static bool prepare(void *shared, ag_epoch epoch, size_t training_jobs, const ag_parallel *parallel) {
    walks_state *state = shared;
    return (!state->guide || ag_guide_prepare(state->guide, epoch, training_jobs, parallel)) &&
           (!state->task->techniques.merging || trace_photons(state, epoch.first, parallel));
}

static bool learn(void *shared, void *worker, size_t job) {
    ag_walker *walker = worker;
    return ag_guide_learn(((walks_state *)shared)->guide, walker->shadow_queue.job, &walker->records, job);
}

static void *save(const void *shared, size_t *size) {
    return ag_guide_save(ag_walks_guide(shared), size);
}

static bool load(void *shared, const void *bytes, size_t size) {
    return ag_guide_load(((walks_state *)shared)->guide, bytes, size);
}

const ag_shared_state_class ag_walks_shared_state = {epoch_of, training_end, create, destroy,
                                                     prepare,  learn,        save,   load};

static bool configure_vcm(ag_task *task, uint32_t threads) {
    (void)threads;
    return ag_survey_view(task);
}

const ag_integrator ag_path_integrator = {
    .name = "path", .revision = 1, .techniques = {.camera_paths = true}, AG_WALKS};
const ag_integrator ag_light_integrator = {
    .name = "light", .revision = 1, .techniques = {.light_paths = true}, AG_WALKS};
const ag_integrator ag_bdpt_integrator = {
    .name = "bdpt",
    .revision = 1,
    .techniques = {.camera_paths = true, .light_paths = true, .connections = true},
    AG_WALKS};
const ag_integrator ag_vcm_integrator = {
    .name = "vcm",
    .revision = 2,
    .techniques = {.camera_paths = true, .light_paths = true, .connections = true, .merging = true},
    .configure = configure_vcm,
    AG_WALKS};
