/* What a scene needs to show anything, for files that leave it out. */
#ifndef AG_SCENE_DEFAULTS_H
#define AG_SCENE_DEFAULTS_H

#include "scene/builder.h"

#define AG_SKY_UNIT                                                                                          \
    (AG_PI * AG_PI / 683.0f)      /* The colour of a sky of ordinary brightness, as in Mufflon.              \
                                   */
#define AG_SUN_RADIUS 0.00445059f /* In radians. */

/* Adds a resolution, a camera that frames the bounds at that resolution, and a sky, each only where it is
 * missing. The camera and the sky get one note each. */
bool ag_builder_add_defaults(ag_builder *builder, const ag_notes *notes, ag_error *err);

/* The last, with a sun. The camera sees `backdrop` in place of the sky, unless that is NULL. It is lent.
 * Adds nothing if the user has asked for an environment. */
bool ag_builder_add_default_sky(ag_builder *builder, const ag_rgb *backdrop, const ag_notes *notes,
                                ag_error *err);

/* Whether some material emits enough to keep the default sky away. */
bool ag_has_luminous_surface(const ag_description *description);

/* Its map is equirectangular around `zenith`, which is an axis, and turned counterclockwise by `radians`. */
ag_light ag_environment_light(const char *name, ag_input radiance, ag_vec3 zenith, float radians,
                              bool is_left_handed);

/* Puts the environment that the user has asked for, if any, in place of the file's environments and skies. */
bool ag_builder_stage_environment(ag_builder *builder, ag_error *err);

#endif
