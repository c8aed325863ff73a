#include "tracing/gate.h"

#include "base/denormals.h"

void ag_gate_init(ag_gate *gate) {
    *gate = (ag_gate){0};
    pthread_mutex_init(&gate->lock, NULL);
    pthread_cond_init(&gate->changed, NULL);
    pthread_cond_init(&gate->idle, NULL);
}

void ag_gate_destroy(ag_gate *gate) {
    pthread_cond_destroy(&gate->idle);
    pthread_cond_destroy(&gate->changed);
    pthread_mutex_destroy(&gate->lock);
}

/* These three are called with the lock held. */

static void become_idle(ag_gate *gate) {
    if (--gate->busy == 0)
        pthread_cond_signal(&gate->idle);
}

static void await_idle(ag_gate *gate) {
    while (gate->busy > 0)
        pthread_cond_wait(&gate->idle, &gate->lock);
}

static void share_loop(ag_gate *gate, uint32_t thread) {
    while (gate->next < gate->count && !gate->interrupted) {
        const size_t index = gate->next++;
        gate->busy++;
        pthread_mutex_unlock(&gate->lock);
        const uint64_t mode = ag_flush_denormals();
        gate->body(gate->context, index, thread);
        ag_set_float_mode(mode);
        pthread_mutex_lock(&gate->lock);
        become_idle(gate);
    }
}

void ag_gate_enter(ag_gate *gate, uint32_t thread) {
    pthread_mutex_lock(&gate->lock);
    for (share_loop(gate, thread); gate->occupied; share_loop(gate, thread))
        pthread_cond_wait(&gate->changed, &gate->lock);
    gate->occupied = true;
    pthread_mutex_unlock(&gate->lock);
}

void ag_gate_leave(ag_gate *gate, bool with_job) {
    pthread_mutex_lock(&gate->lock);
    gate->occupied = false;
    gate->busy += with_job;
    pthread_cond_signal(&gate->changed);
    pthread_mutex_unlock(&gate->lock);
}

void ag_gate_end_job(ag_gate *gate) {
    pthread_mutex_lock(&gate->lock);
    become_idle(gate);
    pthread_mutex_unlock(&gate->lock);
}

void ag_gate_await_jobs(ag_gate *gate) {
    pthread_mutex_lock(&gate->lock);
    await_idle(gate);
    pthread_mutex_unlock(&gate->lock);
}

bool ag_gate_run_loop(ag_gate *gate, uint32_t thread, size_t count, ag_parallel_body *body, void *context) {
    pthread_mutex_lock(&gate->lock);
    gate->body = body;
    gate->context = context;
    gate->next = 0;
    gate->count = count;
    if (count > 1)
        pthread_cond_broadcast(&gate->changed);
    share_loop(gate, thread);
    await_idle(gate);
    const bool finished = gate->next == count;
    gate->count = 0;
    pthread_mutex_unlock(&gate->lock);
    return finished;
}
