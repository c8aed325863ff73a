/* Choosing the mix of techniques whose variance times cost is least. Cost is counted, never timed, so the
 * choice repeats. */
#ifndef AG_INTEGRATORS_AUTO_CHOICE_H
#define AG_INTEGRATORS_AUTO_CHOICE_H

#include "integrators/task.h"

typedef struct ag_choice {
    ag_techniques techniques;
    double speed_up; /* Over plain path tracing. */
} ag_choice;

/* Runs a pilot of about so many rays. The task must have been surveyed. It may choose merging only if the
 * task has that, and must choose guiding if the task has that. False when memory runs out. */
bool ag_choose_techniques(const ag_task *task, double rays, uint32_t threads, ag_choice *out);

#endif
