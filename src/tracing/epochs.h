/* Bringing an integrator's shared state to the epoch that is to be traced.
 *
 * Training takes every cell of the grid in every training epoch. Where this process traces such a cell for
 * the film, that serves both. The rest it traces for training alone: after resuming, before a sample range,
 * or because another process took them. So the state is the same however the render is cut up. */
#ifndef AG_TRACING_EPOCHS_H
#define AG_TRACING_EPOCHS_H

#include "film/film.h"
#include "tracing/job_grid.h"

typedef struct ag_training_job {
    ag_chunk chunk;
    bool done;
} ag_training_job;

typedef struct ag_epochs { /* Start with {.grid = ...}. */
    const ag_job_grid *grid;
    void *state;
    ag_epoch current;      /* Empty while there is no state. */
    ag_training_job *jobs; /* Of the current epoch, by sample and then by tile. */
    size_t job_count, job_capacity;
} ag_epochs;

typedef struct ag_trainer {
    ag_parallel parallel;
    /* Traces the job for training alone, on one of those threads. Gets parallel.user. */
    bool (*trace)(void *user, ag_training_job *job, uint32_t thread);
} ag_trainer;

/* No job may be running. It skips training if the film's cache holds the result. False if it was interrupted
 * or memory ran out; there is then no state. */
bool ag_epochs_go_to(ag_epochs *epochs, uint32_t sample, const ag_film *film, const ag_trainer *trainer);
void ag_epochs_reset(ag_epochs *epochs); /* Releases everything. */

/* The job that this chunk is, if it is one and is not done yet; else NULL. */
ag_training_job *ag_epochs_find_job(const ag_epochs *epochs, const ag_chunk *chunk);
/* The integrator's worker has just run the job. Threads may call it at once. False when memory runs out. */
bool ag_epochs_learn(const ag_epochs *epochs, ag_training_job *job, void *worker);

/* Once training is over, leaves its result in the film's cache, if memory allows. */
void ag_epochs_cache(const ag_epochs *epochs, ag_film *film);

#endif
