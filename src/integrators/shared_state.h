/* State that all threads read while they trace, such as photons or a guiding field.
 *
 * An epoch is a run of sample indices between fixed bounds, whatever the sample count, the range or the
 * clock. During one the state is read-only. It follows from the task and the epoch alone, so any process can
 * rebuild it: it is traced anew from the seed and the index, or learned from the jobs of earlier epochs, or
 * both. It holds no lane type. */
#ifndef AG_INTEGRATORS_SHARED_STATE_H
#define AG_INTEGRATORS_SHARED_STATE_H

#include "base/threads.h"
#include "integrators/task.h"

typedef struct ag_epoch {
    uint32_t first, end; /* Sample indices, without the end. */
} ag_epoch;

#define AG_ENDLESS UINT32_MAX /* As an epoch's end. */

static inline bool ag_epoch_holds(ag_epoch epoch, uint32_t sample) {
    return sample >= epoch.first && sample < epoch.end;
}

typedef struct ag_parallel { /* Threads to prepare an epoch on, with denormals off. */
    uint32_t threads;
    /* Like ag_parallel_for. False if it was interrupted, and left some indices out. */
    bool (*run)(void *user, size_t count, ag_parallel_body *body, void *context);
    void *user;
} ag_parallel;

static inline bool ag_parallel_run(const ag_parallel *parallel, size_t count, ag_parallel_body *body,
                                   void *context) {
    return parallel->run(parallel->user, count, body, context);
}

/* After any failure the state is only destroyed. */
typedef struct ag_shared_state_class {
    /* A task whose first epoch is endless has no state. */
    ag_epoch (*epoch_of)(const ag_task *task, uint32_t sample);
    /* The epochs before this sample train. Later points of a Sobol sequence depend on earlier ones, so state
     * learned from those would bias them: an integrator must scramble its points anew when it has learned. */
    uint32_t (*training_end)(const ag_task *task);

    void *(*create)(const ag_task *task); /* NULL when memory runs out. The task outlives it. */
    void (*destroy)(void *state);
    /* Epochs come in order up to the first that does not train, and from then on in any order. `learn` will
     * be called once for each number below `training_jobs` before the next. */
    bool (*prepare)(void *state, ag_epoch epoch, size_t training_jobs, const ag_parallel *parallel);
    /* The worker has just run this training job. Threads call it at once, while others trace. */
    bool (*learn)(void *state, void *worker, size_t job);

    /* What training has left, in memory from malloc, or NULL. Both may be NULL themselves. */
    void *(*save)(const void *state, size_t *size);
    /* Takes the place of training, in a new state. The bytes come from a file; if they are refused, the state
     * is as it was. */
    bool (*load)(void *state, const void *bytes, size_t size);
} ag_shared_state_class;

#endif
