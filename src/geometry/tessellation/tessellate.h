/* Subdivides and displaces the meshes that ask for it. */
#ifndef AG_GEOMETRY_TESSELLATION_TESSELLATE_H
#define AG_GEOMETRY_TESSELLATION_TESSELLATE_H

#include "base/error.h"
#include "scene/description.h"

/* Replaces each mesh that has a tessellation level, or a material with a displacement map, by a finer one
 * in the description's arena. Call it once, when the view and the resolution are final. */
bool ag_tessellate(ag_description *description, const ag_notes *notes, ag_error *err);

#endif
