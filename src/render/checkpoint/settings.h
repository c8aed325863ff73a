/* What a film's samples depend on, as named texts. They go into checkpoints and EXR headers. */
#ifndef AG_RENDER_CHECKPOINT_SETTINGS_H
#define AG_RENDER_CHECKPOINT_SETTINGS_H

#include "render/render.h"

bool ag_record_settings(ag_render *render); /* In its film. False when memory runs out. */

/* Whether `theirs` can be added to `ours`. The error is about `file`, and lists what differs from `our_name`.
 */
bool ag_films_match(const ag_film *ours, const char *our_name, const ag_film *theirs, const char *file,
                    ag_error *err);

#endif
