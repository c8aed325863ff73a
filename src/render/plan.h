/* What to render next, and when to stop. A render is one round, or many if it looks at its error between
 * them. Every decision follows from the film alone, so threads and interruptions change nothing. */
#ifndef AG_RENDER_PLAN_H
#define AG_RENDER_PLAN_H

#include "render/render.h"

/* Sets the film's goals and returns true, or gives the reason why there is nothing more to do. */
bool ag_plan_round(ag_render *render, ag_outcome *outcome, ag_error *err);

#endif
