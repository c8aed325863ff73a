/* Materials and media. */
#ifndef AG_FORMATS_PBRT_MATERIALS_MATERIALS_H
#define AG_FORMATS_PBRT_MATERIALS_MATERIALS_H

#include "formats/pbrt/core/parameters.h"

/* Material, or MakeNamedMaterial, whose `type` parameter has become the directive's type. A scene starts with
 * a "diffuse" that has no parameters. NULL on failure. */
const ag_pbrt_material *ag_pbrt_read_material(ag_pbrt_params *params);
/* MakeNamedMedium, likewise. */
const ag_pbrt_medium *ag_pbrt_read_medium(ag_pbrt_params *params);
/* For the Camera directive and the medium around it, which may be NULL. */
void ag_pbrt_warn_of_camera_medium(const ag_pbrt_params *camera, const ag_pbrt_medium *medium);

/* The material between two media, of which NULL is vacuum. *out comes with the shape's alpha and no emission.
 * It is asked for once for all the shapes that have these in common; `shape` is the first, for messages. */
bool ag_pbrt_make_material(const ag_pbrt_params *shape, const ag_pbrt_material *material,
                           const ag_pbrt_medium *inside, const ag_pbrt_medium *outside, ag_material *out);

#endif
