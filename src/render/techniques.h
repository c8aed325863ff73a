/* Techniques as the public API, the settings and the notes name them. */
#ifndef AG_RENDER_TECHNIQUES_H
#define AG_RENDER_TECHNIQUES_H

#include "film/film.h"
#include "integrators/task.h"

/* Adds the settings that tell of the task's techniques, where its integrator's name does not. So a film of a
 * plain integrator has the settings that it has in version 1.0. False when memory runs out. */
bool ag_record_techniques(ag_film *film, const ag_task *task, bool chosen);

uint32_t ag_film_techniques(const ag_film *film); /* A sum of ag_technique, from the settings. */

#endif
