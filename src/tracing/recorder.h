/* Keeps the brightest paths of each pixel while a render runs.
 *
 * Paths have a total order, so what is kept does not depend on the order in which they arrive. */
#ifndef AG_TRACING_RECORDER_H
#define AG_TRACING_RECORDER_H

#include "integrators/sink.h"
#include "integrators/world.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct ag_path_record { /* It has no padding, so that its bytes can break ties. */
    float brightness;
    uint32_t vertex_count;
    ag_vec2 film;
    ag_recorded_vertex vertices[];
} ag_path_record;

typedef struct ag_pixel_paths {
    ag_path_record **heap; /* The dimmest is first. */
    uint32_t count, capacity;
} ag_pixel_paths;

enum { AG_RECORDER_LOCKS = 61 }; /* A prime, so that the pixels of a column do not share one. */

typedef struct ag_recorder_lock {
    _Alignas(64) pthread_mutex_t mutex;
    uint64_t dropped; /* By the pixels that it guards. */
} ag_recorder_lock;

typedef struct ag_recorder {
    ag_recorder_lock locks[AG_RECORDER_LOCKS];
    ag_region region;
    uint32_t paths_per_pixel;
    ag_pixel_paths *pixels;   /* Of the region, row by row. */
    _Atomic uint64_t samples; /* That were traced while it listened, of all pixels. */
} ag_recorder;

/* A `paths_per_pixel` of 0 asks for the default. Returns NULL when memory runs out. */
ag_recorder *ag_recorder_create(ag_region region, uint32_t paths_per_pixel, const ag_notes *notes);
void ag_recorder_free(ag_recorder *recorder); /* Accepts NULL. */

void ag_recorder_clear(ag_recorder *recorder);

/* The path's pixel is in the region. Threads may call it at once. False when memory runs out. */
bool ag_recorder_add(ag_recorder *recorder, const ag_recorded_path *path);

/* Writes an .aspaths file for the whole frame, and notes what was dropped. */
bool ag_recorder_write(ag_recorder *recorder, const ag_world *world, const char *path, const ag_notes *notes,
                       ag_error *err);

/* For qsort on a heap: the dimmest first, which leaves it a heap. */
int ag_path_record_compare(const void *a, const void *b);

static inline size_t ag_recorder_pixel_count(const ag_recorder *recorder) {
    return (size_t)recorder->region.width * recorder->region.height;
}

static inline size_t ag_recorder_index(const ag_recorder *recorder, ag_pixel pixel) {
    return (size_t)(pixel.y - recorder->region.y) * recorder->region.width + (pixel.x - recorder->region.x);
}

#endif
