/* What a render's samples depend on, as named texts. They go into checkpoints and EXR headers. */
#ifndef AG_RENDER_SETTINGS_H
#define AG_RENDER_SETTINGS_H

#include "render/render.h"

bool ag_record_settings(ag_render *render); /* In its film. False when memory runs out. */

#endif
