/* Choosing the mix of techniques, and the numbers of their subpaths, whose variance times cost is least. */
#ifndef AG_INTEGRATORS_AUTO_CHOICE_H
#define AG_INTEGRATORS_AUTO_CHOICE_H

#include "integrators/task.h"

/* Runs a pilot of about so many rays, and sets the task's techniques, focus, allocation and photon paths. The
 * task must have been surveyed. It may choose merging only if the task has that, and must choose guiding if
 * the task has that. *speed_up becomes the gain over plain path tracing. False when memory runs out. */
bool ag_choose_techniques(ag_task *task, double rays, uint32_t threads, double *speed_up);

#endif
