/* A quick look at what the camera sees, to suit light paths and merging to the view. */
#ifndef AG_INTEGRATORS_WALKS_SURVEY_H
#define AG_INTEGRATORS_WALKS_SURVEY_H

#include "integrators/task.h"

/* Sets the task's focus and merge settings. They follow from the whole frame, whatever the seed and the crop,
 * so a crop has the frame's bias. False when memory runs out. */
bool ag_survey_view(ag_task *task);

#endif
