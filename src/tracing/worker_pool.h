/* The threads that trace chunks and add them to the film. */
#ifndef AG_TRACING_WORKER_POOL_H
#define AG_TRACING_WORKER_POOL_H

#include "film/film.h"
#include "tracing/epochs.h"

typedef struct ag_worker_pool ag_worker_pool;
struct ag_recorder;

/* Gives a chunk, or false to end the thread that asks. It may block. */
typedef bool ag_chunk_source(void *context, ag_chunk *chunk);

/* Copies the grid and its task. NULL when memory runs out. */
ag_worker_pool *ag_worker_pool_create(const ag_job_grid *grid, ag_film *film, float clamp, uint32_t threads);
void ag_worker_pool_free(ag_worker_pool *pool); /* Accepts NULL. */

/* From the next start on. NULL records nothing. */
void ag_worker_pool_record(ag_worker_pool *pool, struct ag_recorder *recorder);

typedef enum ag_purpose { AG_TRACE_FOR_FILM, AG_TRACE_FOR_RECORDER } ag_purpose;

/* Follow each start with one ag_worker_pool_join. */
void ag_worker_pool_start(ag_worker_pool *pool, ag_purpose purpose, ag_chunk_source *source, void *context);
/* Gives up preparing an epoch, and drops the one chunk that waits for it: the last that was taken. */
void ag_worker_pool_interrupt(ag_worker_pool *pool);
/* Waits up to this long for all threads to end, and says whether they have. */
bool ag_worker_pool_wait(ag_worker_pool *pool, double seconds);
bool ag_worker_pool_has_failed(const ag_worker_pool *pool);
/* Adds the threads' counters to the film's. After a failure the film may hold a part of a chunk. */
bool ag_worker_pool_join(ag_worker_pool *pool, ag_error *err);

const ag_epochs *ag_worker_pool_epochs(const ag_worker_pool *pool); /* Not between a start and its join. */

#endif
