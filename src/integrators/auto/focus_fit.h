/* Learning from a pilot where the lights should send their rays. */
#ifndef AG_INTEGRATORS_AUTO_FOCUS_FIT_H
#define AG_INTEGRATORS_AUTO_FOCUS_FIT_H

#include "integrators/auto/pilot.h"

/* Replaces the focus of the real task, unless the pilot has too few paths to tell. `surveyed` is the one that
 * the survey gave it. False when memory runs out. */
bool ag_fit_focus(const ag_pilot *pilot, const ag_emission_focus *surveyed, ag_task *task);

#endif
