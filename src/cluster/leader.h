/* Rank 0's side of a cluster. With no cluster there are no followers, and these do nothing. */
#ifndef AG_CLUSTER_LEADER_H
#define AG_CLUSTER_LEADER_H

#include "cluster/process.h"

typedef struct ag_leader { /* Start with {.process = ...}. */
    const ag_process *process;
    uint32_t all_threads; /* Of all processes, once they are greeted. */
    uint32_t awaited;     /* Followers that have not sent their film yet. */
    bool cancelled;       /* A follower wants to stop. */
    bool failed;
    ag_error error; /* The first. */
} ag_leader;

/* Waits for every follower, checks that it has the same render, and counts its threads. */
void ag_leader_greet(ag_leader *leader);
void ag_leader_start_round(ag_leader *leader);
/* Answers the messages that have arrived: hands out chunks, and adds films to the render's. */
void ag_leader_serve(ag_leader *leader);
void ag_leader_dismiss(const ag_leader *leader, ag_outcome outcome);

#endif
