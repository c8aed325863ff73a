/* Cutting a round of work into chunks. It sweeps the image in passes, so that stopping at any moment leaves
 * a nearly even picture. A chunk that was taken must be finished: each tile then has no gap in its samples.
 */
#ifndef AG_RENDER_SCHEDULE_H
#define AG_RENDER_SCHEDULE_H

#include "render/film.h"

typedef struct ag_schedule {
    pthread_mutex_t lock;
    const ag_film *film;
    uint32_t *issued;   /* For each tile, its samples that are in the film or being traced. */
    uint64_t remaining; /* Samples of all pixels. */
    uint32_t pass_end;  /* The count that this pass brings the tiles to. */
    uint32_t tile;      /* The first that this pass has not finished. */
    uint32_t takers;
    bool open;
} ag_schedule;

/* The counts at which passes end: 1, 4, 16, then multiples of 16 that grow by up to an eighth. */
uint32_t ag_pass_end_after(uint32_t count);

bool ag_schedule_init(ag_schedule *schedule, const ag_film *film); /* False when memory runs out. */
void ag_schedule_free(ag_schedule *schedule);                      /* Accepts {0}. */

/* Starts handing out what the film lacks of its goals, to this many threads in all. */
void ag_schedule_open(ag_schedule *schedule, uint32_t takers);

/* Threads may call these at once. A chunk has at most `slots` samples, which must be at least a tile's
 * pixels. */
bool ag_schedule_take(ag_schedule *schedule, uint32_t slots, ag_chunk *chunk);
void ag_schedule_close(ag_schedule *schedule);
uint64_t ag_schedule_remaining(ag_schedule *schedule);
bool ag_schedule_covers_image(ag_schedule *schedule); /* Whether every pixel has been given a sample. */

#endif
