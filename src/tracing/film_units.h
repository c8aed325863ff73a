/* Choosing the units of a film's fixed-point sums, so that a scene may have any brightness and any size. */
#ifndef AG_TRACING_FILM_UNITS_H
#define AG_TRACING_FILM_UNITS_H

#include "film/film.h"
#include "integrators/integrator.h"

/* Traces a few short paths, the same for every seed and crop. False when memory runs out. */
bool ag_film_choose_units(ag_film *film, const ag_integrator *integrator, const ag_task *task);

#endif
