/* What an integrator is, and the copies of them that the build makes for each instruction set. */
#ifndef AG_INTEGRATORS_INTEGRATOR_H
#define AG_INTEGRATORS_INTEGRATOR_H

#include "geometry/media/check.h"
#include "integrators/assessment.h"
#include "integrators/kinds.h"
#include "integrators/shared_state.h"

typedef struct ag_integrator {
    const char *name;
    uint32_t revision; /* From 1. Any change to a sample's value raises it; checkpoints record it. */
    ag_techniques techniques;
    /* It shades as NFF's own programs do: its pixels are display values if the scene has a classical model,
     * and at one sample per pixel its rays go through the pixels' corners. */
    bool classical;
    /* Its techniques are those that it may choose from. `configure` leaves the choice in the task. */
    bool chooses;
    /* Completes the task, once, with denormals off. May be NULL. False when memory runs out. */
    bool (*configure)(ag_task *task, uint32_t threads);
    /* A thread's working memory. NULL when memory runs out. The task must outlive it. */
    void *(*start)(const ag_task *task);
    /* False if the task was abandoned or memory ran out; the sink then holds part of the job. The caller
     * turns denormals off. */
    bool (*run)(void *worker, const ag_job *job, ag_sink *sink);
    void (*finish)(void *worker);        /* Accepts NULL. */
    const ag_shared_state_class *shared; /* May be NULL. */
} ag_integrator;

#define AG_DECLARE_INTEGRATOR(name) extern const ag_integrator ag_##name##_integrator;
AG_INTEGRATORS(AG_DECLARE_INTEGRATOR)

/* It finds no light: it has only `start`, `run` and `finish`, and fills in the sink's features. */
extern const ag_integrator ag_denoising_guide_tracer;

#define AG_NUMBER_INTEGRATOR(name) AG_INTEGRATOR_##name,
enum { AG_INTEGRATORS(AG_NUMBER_INTEGRATOR) AG_INTEGRATOR_COUNT };

typedef struct ag_kernels {
    const char *instruction_set;
    uint32_t lanes;
    const ag_integrator *integrators[AG_INTEGRATOR_COUNT];
    const ag_integrator *denoising_guide_tracer;
    ag_assess_function *assess;
    ag_check_media_function *check_media;
} ag_kernels;

extern const ag_kernels ag_kernels_portable, ag_kernels_avx2, ag_kernels_avx512;

/* The widest that was built and that this CPU runs, of at most `max_lanes` lanes (0: any). */
const ag_kernels *ag_kernels_choose(uint32_t max_lanes);
const ag_integrator *ag_kernels_find(const ag_kernels *kernels, const char *name); /* NULL if unknown. */

#endif
