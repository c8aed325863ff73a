/* The image files of textures and normal maps. Each is decoded once for the document, and only if used. */
#ifndef AG_FORMATS_PBRT_TEXTURES_PICTURES_H
#define AG_FORMATS_PBRT_TEXTURES_PICTURES_H

#include "formats/pbrt/core/parameters.h"
#include "image/texture/picture.h"

/* Comes before any directive, and decodes on threads what materials and shapes will ask for. False when
 * memory runs out. */
bool ag_pbrt_prepare_textures(ag_pbrt_loader *loader);
/* Once they are prepared: whether a NamedMaterial or a mix has that name. */
bool ag_pbrt_uses_material(const ag_pbrt_document *document, const char *name);
void ag_pbrt_texture_cache_free(ag_pbrt_texture_cache *cache); /* Accepts NULL. */

/* `path` is from ag_pbrt_path. Float samples may be negative. NULL on failure. */
const ag_picture *ag_pbrt_picture(const ag_pbrt_params *params, const char *path);

#endif
