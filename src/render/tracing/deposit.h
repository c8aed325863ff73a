/* Adding what a tracer found to the film. Any number of threads may do so at once. */
#ifndef AG_RENDER_TRACING_DEPOSIT_H
#define AG_RENDER_TRACING_DEPOSIT_H

#include "render/film/film.h"
#include "render/tracing/tracer.h"

typedef struct ag_depositor { /* One for each thread. */
    ag_film *film;
    float clamp; /* 0: none. */
    ag_tally tally;
    struct ag_aimed_splat *sorted; /* Working memory: release it with free(). */
    size_t sorted_capacity;
} ag_depositor;

/* The tracer's job must list the chunk's pixels, tile after tile. False when memory runs out. */
bool ag_deposit(ag_depositor *depositor, const ag_tracer *tracer, const ag_chunk *chunk);

#endif
