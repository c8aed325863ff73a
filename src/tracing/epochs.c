#include "tracing/epochs.h"

#include <stdlib.h>

static const ag_shared_state_class *class_of(const ag_epochs *epochs) {
    return epochs->grid->integrator->shared;
}

void ag_epochs_reset(ag_epochs *epochs) {
    if (epochs->state)
        class_of(epochs)->destroy(epochs->state);
    free(epochs->jobs);
    epochs->state = epochs->jobs = NULL;
    epochs->job_count = epochs->job_capacity = 0;
    epochs->current = (ag_epoch){0};
}

static bool list_training_jobs(ag_epochs *epochs) {
    const ag_job_grid *grid = epochs->grid;
    const uint32_t end = ag_min_u32(epochs->current.end, ag_grid_training_end(grid));
    epochs->job_count = 0;
    ag_chunk cell = {0};
    for (uint32_t sample = epochs->current.first; sample < end; sample += cell.sample_count)
        for (uint32_t tile = 0; tile < grid->tiling.count; tile += cell.tile_count) {
            if (!ag_reserve(&epochs->jobs, &epochs->job_capacity, epochs->job_count + 1,
                            sizeof *epochs->jobs))
                return false;
            cell = ag_grid_cell_from(grid, tile, sample);
            epochs->jobs[epochs->job_count++] = (ag_training_job){.chunk = cell};
        }
    return true;
}

static bool prepare(ag_epochs *epochs, uint32_t sample, const ag_trainer *trainer) {
    epochs->current = ag_grid_epoch(epochs->grid, sample);
    return list_training_jobs(epochs) &&
           class_of(epochs)->prepare(epochs->state, epochs->current, epochs->job_count, &trainer->parallel);
}

typedef struct training {
    const ag_epochs *epochs;
    const ag_trainer *trainer;
    atomic_bool failed;
} training;

static void train(void *context, size_t index, uint32_t thread) {
    training *self = context;
    ag_training_job *job = &self->epochs->jobs[index];
    if (!job->done && !self->failed && !self->trainer->trace(self->trainer->parallel.user, job, thread))
        self->failed = true;
}

static bool finish_training_jobs(const ag_epochs *epochs, const ag_trainer *trainer) {
    training self = {.epochs = epochs, .trainer = trainer};
    return ag_parallel_run(&trainer->parallel, epochs->job_count, train, &self) && !self.failed;
}

static bool load_cache(const ag_epochs *epochs, const ag_film *film) {
    size_t size = 0;
    const void *bytes = ag_film_cache(film, &size);
    return bytes && class_of(epochs)->load && class_of(epochs)->load(epochs->state, bytes, size);
}

static bool start(ag_epochs *epochs, uint32_t sample, const ag_film *film, const ag_trainer *trainer) {
    const uint32_t training_end = ag_grid_training_end(epochs->grid);
    ag_epochs_reset(epochs);
    epochs->state = class_of(epochs)->create(epochs->grid->task);
    if (!epochs->state)
        return false;
    const bool trained = training_end == 0 || (sample >= training_end && load_cache(epochs, film));
    return prepare(epochs, trained ? sample : 0, trainer);
}

bool ag_epochs_go_to(ag_epochs *epochs, uint32_t sample, const ag_film *film, const ag_trainer *trainer) {
    const uint32_t training_end = ag_grid_training_end(epochs->grid);
    const bool knows_too_much = sample < ag_min_u32(epochs->current.first, training_end);
    bool ready = (epochs->state && !knows_too_much) || start(epochs, sample, film, trainer);
    while (ready && !ag_epoch_holds(epochs->current, sample))
        ready = epochs->current.first < training_end
                    ? finish_training_jobs(epochs, trainer) && prepare(epochs, epochs->current.end, trainer)
                    : prepare(epochs, sample, trainer);
    if (!ready)
        ag_epochs_reset(epochs);
    return ready;
}

static int compare_starts(const void *key, const void *item) {
    const ag_chunk *a = key, *b = &((const ag_training_job *)item)->chunk;
    if (a->first_sample != b->first_sample)
        return a->first_sample < b->first_sample ? -1 : 1;
    return (a->first_tile > b->first_tile) - (a->first_tile < b->first_tile);
}

ag_training_job *ag_epochs_find_job(const ag_epochs *epochs, const ag_chunk *chunk) {
    ag_training_job *job = epochs->job_count
                               ? bsearch(chunk, epochs->jobs, epochs->job_count, sizeof *job, compare_starts)
                               : NULL;
    const bool is_whole =
        job && job->chunk.tile_count == chunk->tile_count && job->chunk.sample_count == chunk->sample_count;
    return is_whole && !job->done ? job : NULL;
}

bool ag_epochs_learn(const ag_epochs *epochs, ag_training_job *job, void *worker) {
    job->done = true;
    return class_of(epochs)->learn(epochs->state, worker, (size_t)(job - epochs->jobs));
}

void ag_epochs_cache(const ag_epochs *epochs, ag_film *film) {
    const uint32_t training_end = ag_grid_training_end(epochs->grid);
    if (!epochs->state || !class_of(epochs)->save || training_end == 0 ||
        epochs->current.first < training_end)
        return;
    size_t size = 0;
    void *bytes = class_of(epochs)->save(epochs->state, &size);
    if (bytes)
        ag_film_set_cache(film, bytes, size);
    free(bytes);
}
