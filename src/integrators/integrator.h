/* What an integrator is asked to do, and the integrators that this CPU runs best. */
#ifndef AG_INTEGRATORS_INTEGRATOR_H
#define AG_INTEGRATORS_INTEGRATOR_H

#include "camera/camera.h"
#include "integrators/sink.h"
#include "integrators/world.h"

#include <stdatomic.h>

#define AG_UNLIMITED_DEPTH UINT32_MAX

/* Film positions are drawn from the filter, so every sample weighs the same and belongs to one pixel. */
typedef enum ag_pixel_filter {
    AG_PIXEL_FILTER_BOX,
    AG_PIXEL_FILTER_GAUSSIAN,
    AG_PIXEL_FILTER_BLACKMAN_HARRIS
} ag_pixel_filter;

typedef struct ag_task { /* What all jobs of one render share. */
    const ag_world *world;
    ag_camera camera;
    ag_region crop;
    ag_pixel_filter filter;
    uint64_t seed;
    uint32_t max_depth;         /* Scattering events. */
    uint32_t samples_per_pixel; /* Of the whole render. Only the Whitted integrator looks at it. */
    bool alpha;                 /* Samples that cover nothing will be dropped. Likewise. */
    uint32_t replicates;        /* At least 1. Sample i belongs to independent sequence i % replicates. */
    const atomic_bool *abandon; /* May be NULL. */
} ag_task;

/* Slot i is sample first_sample + i % sample_count of pixels[i / sample_count]. Its value depends on the
 * task, the pixel and the sample's index alone. Jobs of a few thousand slots, with neighbouring pixels
 * listed together, run fastest. */
typedef struct ag_job {
    const ag_pixel *pixels;
    uint32_t pixel_count;
    uint32_t first_sample, sample_count;
} ag_job;

typedef struct ag_integrator {
    const char *name;
    bool splats;
    /* A thread's working memory. NULL when memory runs out. The task must outlive it. */
    void *(*start)(const ag_task *task);
    /* False if the task was abandoned or memory ran out; the sink then holds part of the job. The caller
     * turns denormals off. */
    bool (*run)(void *worker, const ag_job *job, ag_sink *sink);
    void (*finish)(void *worker); /* Accepts NULL. */
} ag_integrator;

typedef struct ag_kernels {
    const char *instruction_set;
    uint32_t lanes;
    const ag_integrator *const *integrators; /* Ends with NULL. */
} ag_kernels;

/* The widest that was built and that this CPU runs, of at most `max_lanes` lanes (0: any). */
const ag_kernels *ag_kernels_choose(uint32_t max_lanes);
const ag_integrator *ag_kernels_find(const ag_kernels *kernels, const char *name); /* NULL if unknown. */

#endif
