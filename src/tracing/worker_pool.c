#include "tracing/worker_pool.h"

#include "base/clock.h"
#include "film/aov.h"
#include "tracing/accumulate.h"
#include "tracing/gate.h"

#include <stdlib.h>
#include <string.h>

enum { STACK_BYTES = 8 << 20 };

typedef struct worker {
    _Alignas(64) ag_worker_pool *pool;
    pthread_t thread;
    ag_tracer *tracer; /* Made on its own thread, so that its memory is near that CPU. */
    ag_accumulator accumulator;
} worker;

struct ag_worker_pool {
    ag_task task;
    ag_job_grid grid;
    ag_film *film;
    struct ag_recorder *recorder;
    worker *workers;
    uint32_t size, started;
    int start_error;
    ag_purpose purpose;
    ag_chunk_source *source;
    void *context;

    bool has_epochs; /* Without them, threads need no gate. */
    ag_gate gate;    /* It guards the next four. */
    ag_epochs epochs;
    ag_chunk rest;     /* What is left of the last chunk, which may have been several cells of the grid. */
    uint32_t preparer; /* The thread in the gate. */
    bool dropped_chunk;

    atomic_bool out_of_memory;
    pthread_mutex_t lock;
    pthread_cond_t all_ended;
    uint32_t ended;
};

ag_worker_pool *ag_worker_pool_create(const ag_job_grid *grid, ag_film *film, float clamp, uint32_t threads) {
    ag_worker_pool *pool = malloc(sizeof *pool);
    worker *workers = ag_alloc_aligned(threads, sizeof *workers);
    if (!pool || !workers) {
        free(pool);
        free(workers);
        return NULL;
    }
    *pool = (ag_worker_pool){.task = *grid->task,
                             .grid = {grid->tiling, grid->integrator, &pool->task},
                             .film = film,
                             .workers = workers,
                             .size = threads,
                             .has_epochs = ag_grid_epoch(grid, 0).end != AG_ENDLESS,
                             .epochs.grid = &pool->grid};
    ag_gate_init(&pool->gate);
    pool->task.abandon = &pool->out_of_memory;
    for (uint32_t i = 0; i < threads; i++)
        workers[i] = (worker){.pool = pool, .accumulator = {.film = film, .clamp = clamp}};
    pthread_mutex_init(&pool->lock, NULL);
    ag_condition_init(&pool->all_ended);
    return pool;
}

void ag_worker_pool_free(ag_worker_pool *pool) {
    if (!pool)
        return;
    for (uint32_t i = 0; i < pool->size; i++) {
        ag_tracer_free(pool->workers[i].tracer);
        free(pool->workers[i].accumulator.sorted);
    }
    ag_epochs_reset(&pool->epochs);
    ag_gate_destroy(&pool->gate);
    pthread_cond_destroy(&pool->all_ended);
    pthread_mutex_destroy(&pool->lock);
    free(pool->workers);
    free(pool);
}

void ag_worker_pool_record(ag_worker_pool *pool, struct ag_recorder *recorder) {
    pool->recorder = recorder;
    if (recorder && !pool->task.records_paths && pool->task.techniques.merging)
        ag_epochs_reset(&pool->epochs); /* Its photons have not kept their paths. */
    pool->task.records_paths = recorder != NULL;
}

/* `job` and `recorder` may be NULL. */
static bool trace(worker *self, const ag_chunk *chunk, ag_training_job *job, struct ag_recorder *recorder) {
    const ag_worker_pool *pool = self->pool;
    const uint32_t aovs = pool->film->layout.aovs;
    if (!self->tracer)
        self->tracer = ag_tracer_create(pool->grid.integrator, &pool->task, ag_aovs_need_features(aovs),
                                        aovs & AG_AOV_STRATEGIES);
    ag_tracer *tracer = self->tracer;
    if (!tracer)
        return false;
    tracer->recorder = recorder;
    tracer->job.shared = pool->epochs.state;
    tracer->job.trains = job != NULL;
    return ag_tracer_run(tracer, ag_grid_pixels(&pool->grid, chunk, tracer->pixels), chunk->first_sample,
                         chunk->sample_count) &&
           (!job || ag_epochs_learn(&pool->epochs, job, tracer->worker));
}

static bool trace_for_training(void *user, ag_training_job *job, uint32_t thread) {
    const ag_chunk chunk = job->chunk;
    return trace(&((ag_worker_pool *)user)->workers[thread], &chunk, job, NULL);
}

static bool run_loop(void *user, size_t count, ag_parallel_body *body, void *context) {
    ag_worker_pool *pool = user;
    return ag_gate_run_loop(&pool->gate, pool->preparer, count, body, context);
}

static bool go_to_epoch(ag_worker_pool *pool, uint32_t sample, uint32_t thread) {
    const ag_trainer trainer = {{pool->size, run_loop, pool}, trace_for_training};
    ag_gate_await_jobs(&pool->gate);
    pool->preparer = thread;
    pool->dropped_chunk =
        pool->out_of_memory || !ag_epochs_go_to(&pool->epochs, sample, pool->film, &trainer);
    if (pool->dropped_chunk && !pool->gate.interrupted)
        pool->out_of_memory = true;
    return !pool->dropped_chunk;
}

static ag_chunk cut_cell(const ag_job_grid *grid, ag_chunk *rest) {
    ag_chunk cell = *rest;
    cell.tile_count =
        ag_min_u32(cell.tile_count, ag_grid_cell_from(grid, cell.first_tile, cell.first_sample).tile_count);
    rest->first_tile += cell.tile_count;
    rest->tile_count -= cell.tile_count;
    return cell;
}

/* Gives a chunk, with the shared state at its epoch. */
static bool take_chunk(ag_worker_pool *pool, uint32_t thread, ag_chunk *chunk) {
    if (!pool->has_epochs)
        return pool->source(pool->context, chunk);
    ag_gate_enter(&pool->gate, thread);
    bool taken =
        !pool->dropped_chunk && (pool->rest.tile_count > 0 || pool->source(pool->context, &pool->rest));
    if (taken) {
        *chunk = cut_cell(&pool->grid, &pool->rest);
        taken = ag_epoch_holds(pool->epochs.current, chunk->first_sample) ||
                go_to_epoch(pool, chunk->first_sample, thread);
    }
    ag_gate_leave(&pool->gate, taken);
    return taken;
}

static void *work(void *argument) {
    worker *self = argument;
    ag_worker_pool *pool = self->pool;
    for (ag_chunk chunk;
         !pool->out_of_memory && take_chunk(pool, (uint32_t)(self - pool->workers), &chunk);) {
        if (!trace(self, &chunk, ag_epochs_find_job(&pool->epochs, &chunk), pool->recorder) ||
            (pool->purpose == AG_TRACE_FOR_FILM && !ag_accumulate(&self->accumulator, self->tracer, &chunk)))
            pool->out_of_memory = true;
        if (pool->has_epochs)
            ag_gate_end_job(&pool->gate);
    }
    pthread_mutex_lock(&pool->lock);
    if (++pool->ended == pool->started)
        pthread_cond_signal(&pool->all_ended);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* If some threads cannot start, the others do their share. */
void ag_worker_pool_start(ag_worker_pool *pool, ag_purpose purpose, ag_chunk_source *source, void *context) {
    pool->purpose = purpose;
    pool->rest = (ag_chunk){0};
    pool->dropped_chunk = false;
    pool->gate.interrupted = false;
    pool->source = source;
    pool->context = context;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_mutex_lock(&pool->lock);
    for (pool->started = pool->ended = 0; pool->started < pool->size; pool->started++) {
        worker *next = &pool->workers[pool->started];
        pool->start_error = pthread_create(&next->thread, &attributes, work, next);
        if (pool->start_error)
            break;
    }
    pthread_mutex_unlock(&pool->lock);
    pthread_attr_destroy(&attributes);
}

void ag_worker_pool_interrupt(ag_worker_pool *pool) {
    pool->gate.interrupted = true;
}

bool ag_worker_pool_wait(ag_worker_pool *pool, double seconds) {
    pthread_mutex_lock(&pool->lock);
    if (pool->ended < pool->started)
        ag_condition_wait(&pool->all_ended, &pool->lock, seconds);
    const bool ended = pool->ended == pool->started;
    pthread_mutex_unlock(&pool->lock);
    return ended;
}

bool ag_worker_pool_has_failed(const ag_worker_pool *pool) {
    return pool->started == 0 || pool->out_of_memory;
}

bool ag_worker_pool_join(ag_worker_pool *pool, ag_error *err) {
    for (uint32_t i = 0; i < pool->started; i++) {
        pthread_join(pool->workers[i].thread, NULL);
        ag_counters_add(&pool->film->counters, &pool->workers[i].accumulator.counters);
        pool->workers[i].accumulator.counters = (ag_counters){0};
    }
    if (pool->started == 0)
        return ag_fail(err, NULL, "cannot start a thread: %s", strerror(pool->start_error));
    return !pool->out_of_memory || ag_fail_out_of_memory(err, NULL);
}

const ag_epochs *ag_worker_pool_epochs(const ag_worker_pool *pool) {
    return &pool->epochs;
}
