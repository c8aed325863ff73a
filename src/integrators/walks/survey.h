/* A quick look at what the camera sees, to suit light paths and merging to the view. */
#ifndef AG_INTEGRATORS_WALKS_SURVEY_H
#define AG_INTEGRATORS_WALKS_SURVEY_H

#include "integrators/task.h"

/* Sets the task's focus and merge settings. They follow from the whole frame, whatever the seed and the crop,
 * so a crop has the frame's bias. False when memory runs out. */
bool ag_survey_view(ag_task *task);

/* The mean rays of a light path under the task's focus, from a few of them. Negative when memory runs out. */
double ag_light_path_length(const ag_task *task);

/* The most photon paths of that length that a sample may have, for their memory's sake. */
uint32_t ag_most_photon_paths(double length);

/* One for each pixel of the frame, within those limits. */
uint32_t ag_usual_photon_paths(const ag_task *task, double length);

#endif
