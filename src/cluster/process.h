/* One process's part in a shared render. */
#ifndef AG_CLUSTER_PROCESS_H
#define AG_CLUSTER_PROCESS_H

#include "tracing/schedule.h"
#include "tracing/worker_pool.h"

typedef struct ag_process {
    const ag_cluster *cluster;
    ag_film *film;
    ag_schedule *schedule; /* Only rank 0 takes chunks from its own. */
    ag_worker_pool *pool;
    uint32_t threads;
} ag_process;

#endif
