/* Telling the user what another integrator would do better. Neither function changes a pixel. */
#ifndef AG_RENDER_ADVICE_H
#define AG_RENDER_ADVICE_H

#include "render/render.h"

/* Once a plain path tracing render shows that it will be long, says if "auto" would be several times faster.
 * Threads may be tracing. */
void ag_advise_on_speed(ag_render *render, const ag_progress *progress);

/* If the render states its error, estimates the light that the error leaves out, and warns if that is
 * noticeable. No thread may be tracing. */
void ag_check_for_missing_light(ag_render *render);

#endif
