/* Everything that emits in a scene, prepared for rendering. Read-only once built.
 *
 * Lights are numbered: first the description's lights, then the emitters. */
#ifndef AG_LIGHTS_LIGHT_SET_H
#define AG_LIGHTS_LIGHT_SET_H

#include "base/error.h"
#include "scene/description.h"
#include "scene/emitter.h"

typedef struct ag_lights ag_lights;

/* `bounds` holds all geometry, and may be empty. The description and the emitters must outlive the result.
 * Returns NULL and fills *err on failure. */
ag_lights *ag_lights_build(const ag_description *description, const ag_emitter *emitters,
                           uint32_t emitter_count, ag_box bounds, ag_error *err);
void ag_lights_free(ag_lights *lights); /* Accepts NULL. */

/* How many lie at a finite distance, and so are chosen among by the light tree. */
uint32_t ag_lights_local_count(const ag_lights *lights);

#endif
