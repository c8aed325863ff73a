/* The parts of an ag_integrator that is made of random walks. The task's techniques say which. */
#ifndef AG_INTEGRATORS_WALKS_TRACERS_H
#define AG_INTEGRATORS_WALKS_TRACERS_H

#include "integrators/guiding/guide.h"
#include "integrators/integrator.h"

void *ag_walks_start(const ag_task *task);
bool ag_walks_run(void *worker, const ag_job *job, ag_sink *sink);
void ag_walks_finish(void *worker);

extern const ag_shared_state_class ag_walks_shared_state;
const ag_guide *ag_walks_guide(const void *state); /* NULL without a state, or without guiding. */

#define AG_WALKS                                                                                             \
    .start = ag_walks_start, .run = ag_walks_run, .finish = ag_walks_finish, .shared = &ag_walks_shared_state

#endif
