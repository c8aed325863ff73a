/* Handing out a round of work in chunks. It sweeps the image in passes, so that stopping at any moment leaves
 * a nearly even picture, and it finishes one epoch before the next. A chunk that was taken must be finished,
 * unless it was the last: each tile then has no gap in its samples. */
#ifndef AG_TRACING_SCHEDULE_H
#define AG_TRACING_SCHEDULE_H

#include "film/film.h"
#include "tracing/job_grid.h"

typedef struct ag_schedule {
    pthread_mutex_t lock;
    const ag_job_grid *grid;
    const ag_film *film;
    /* Each process would have to prepare every epoch if they shared them. So once training is over, a chunk
     * is then not a cell of the grid, but all tiles that lack the next samples. */
    bool whole_epochs;
    const uint32_t *goals; /* For each tile, the count to reach. */
    uint32_t *next;        /* For each tile, the first sample that is neither done nor being traced. */
    uint64_t remaining;    /* Samples of all pixels. */
    uint32_t pass_end;     /* The sample that this pass stops before. */
    uint32_t tile;         /* The first that this pass has not finished. */
    bool open, covers_image;
} ag_schedule;

/* False when memory runs out. */
bool ag_schedule_init(ag_schedule *schedule, const ag_job_grid *grid, const ag_film *film, bool for_cluster);
void ag_schedule_free(ag_schedule *schedule); /* Accepts {0}. */

void ag_schedule_open(ag_schedule *schedule); /* Starts handing out what the film lacks of its goals. */
void ag_schedule_open_replay(ag_schedule *schedule); /* Or what it holds. */

/* Threads may call these at once. */
bool ag_schedule_take(ag_schedule *schedule, ag_chunk *chunk);
void ag_schedule_close(ag_schedule *schedule);
uint64_t ag_schedule_remaining(ag_schedule *schedule);
bool ag_schedule_covers_image(ag_schedule *schedule); /* Whether every pixel has been given a sample. */

#endif
