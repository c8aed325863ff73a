/* A scene's materials, prepared for rendering. Read-only once built, so threads may share them. */
#ifndef AG_BSDF_MATERIALS_H
#define AG_BSDF_MATERIALS_H

#include "base/error.h"
#include "scene/description.h"

typedef struct ag_materials ag_materials;

/* Each material must pass ag_material_check, and the description must outlive the result. Returns NULL and
 * fills *err on failure. */
ag_materials *ag_materials_build(const ag_description *description, const ag_notes *notes, ag_error *err);
void ag_materials_free(ag_materials *materials); /* Accepts NULL. */

#endif
