/* Adding what a tracer found to the film. Any number of threads may do so at once. */
#ifndef AG_TRACING_ACCUMULATE_H
#define AG_TRACING_ACCUMULATE_H

#include "film/film.h"
#include "tracing/tracer.h"

typedef struct ag_accumulator { /* One for each thread. */
    ag_film *film;
    float clamp; /* 0: none. */
    ag_counters counters;
    struct ag_aimed_splat *sorted; /* Working memory: release it with free(). */
    size_t sorted_capacity;
} ag_accumulator;

/* The tracer's job must list the chunk's pixels, tile after tile. False when memory runs out. */
bool ag_accumulate(ag_accumulator *accumulator, const ag_tracer *tracer, const ag_chunk *chunk);

#endif
