/* A barrier that threads pass one at a time on the way to each job. The thread in the gate may wait for all
 * jobs to end, and then have those that queue behind it share a loop. */
#ifndef AG_TRACING_GATE_H
#define AG_TRACING_GATE_H

#include "base/threads.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct ag_gate {
    pthread_mutex_t lock;
    pthread_cond_t changed; /* For those that queue. */
    pthread_cond_t idle;    /* For the one in the gate. */
    bool occupied;
    uint32_t busy; /* Threads in a job or in the loop. */

    ag_parallel_body *body;
    void *context;
    size_t next, count;
    atomic_bool interrupted; /* Ends loops early. Any thread may set it. */
} ag_gate;

void ag_gate_init(ag_gate *gate);
void ag_gate_destroy(ag_gate *gate);

void ag_gate_enter(ag_gate *gate, uint32_t thread);
/* A thread that leaves with a job calls ag_gate_end_job when that is done. */
void ag_gate_leave(ag_gate *gate, bool with_job);
void ag_gate_end_job(ag_gate *gate);

/* For the thread in the gate. The loop runs with denormals off, and returns false if it was interrupted. */
void ag_gate_await_jobs(ag_gate *gate);
bool ag_gate_run_loop(ag_gate *gate, uint32_t thread, size_t count, ag_parallel_body *body, void *context);

#endif
