#include "base/threads.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef struct loop {
    atomic_size_t next;
    size_t count;
    ag_parallel_body *body;
    void *context;
} loop;

typedef struct worker {
    loop *shared;
    uint32_t number;
    pthread_t thread;
} worker;

static void *work(void *argument) {
    const worker *self = argument;
    loop *shared = self->shared;
    for (size_t index; (index = atomic_fetch_add(&shared->next, 1)) < shared->count;)
        shared->body(shared->context, index, self->number);
    return NULL;
}

void ag_parallel_for(uint32_t threads, size_t count, ag_parallel_body *body, void *context) {
    loop shared = {.count = count, .body = body, .context = context};
    const size_t wanted = threads < count ? threads : count;
    worker *others = wanted > 1 ? calloc(wanted - 1, sizeof *others) : NULL;
    uint32_t started = 0;
    for (; others && started < wanted - 1; started++) {
        others[started] = (worker){.shared = &shared, .number = started + 1};
        if (pthread_create(&others[started].thread, NULL, work, &others[started]) != 0)
            break;
    }
    work(&(worker){.shared = &shared});
    for (uint32_t i = 0; i < started; i++)
        pthread_join(others[i].thread, NULL);
    free(others);
}
