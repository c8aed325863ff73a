/* Cutting a round of work into chunks. It sweeps the image in passes, so that stopping at any moment leaves
 * a nearly even picture. A chunk that was taken must be finished: each tile then has no gap in its samples.
 *
 * Where faces coincide, the one that a ray hits can depend on the other rays of its packet. So the cuts lie
 * on a fixed grid of tiles and sample indices, whatever the threads, the timing and the interruptions. */
#ifndef AG_RENDER_TRACING_SCHEDULE_H
#define AG_RENDER_TRACING_SCHEDULE_H

#include "render/film/film.h"
#include "render/tracing/tracer.h"

typedef struct ag_schedule {
    pthread_mutex_t lock;
    const ag_film *film;
    uint32_t *next;     /* For each tile, the first sample that is neither in the film nor being traced. */
    uint64_t remaining; /* Samples of all pixels. */
    uint32_t pass_end;  /* The sample that this pass stops before. */
    uint32_t tile;      /* The first that this pass has not finished. */
    bool open, covers_image;
} ag_schedule;

/* Passes end at 1, 2, 4, 8 and 16, then at multiples of 16 that grow by up to an eighth. */
uint32_t ag_pass_end_after(uint32_t sample);

bool ag_schedule_init(ag_schedule *schedule, const ag_film *film); /* False when memory runs out. */
void ag_schedule_free(ag_schedule *schedule);                      /* Accepts {0}. */

void ag_schedule_open(ag_schedule *schedule); /* Starts handing out what the film lacks of its goals. */

/* Threads may call these at once. A chunk has at most AG_MAX_JOB_SLOTS samples. */
bool ag_schedule_take(ag_schedule *schedule, ag_chunk *chunk);
void ag_schedule_close(ag_schedule *schedule);
uint64_t ag_schedule_remaining(ag_schedule *schedule);
bool ag_schedule_covers_image(ag_schedule *schedule); /* Whether every pixel has been given a sample. */

#endif
