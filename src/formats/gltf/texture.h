/* Images, and the textures that materials make of them. */
#ifndef AG_FORMATS_GLTF_TEXTURE_H
#define AG_FORMATS_GLTF_TEXTURE_H

#include "formats/gltf/vertices.h"
#include "image/texture/view.h"

/* Decodes the images of the materials that are marked, all at once. What is wrong with an image shows when a
 * texture of it is read. False when memory runs out. */
bool ag_gltf_decode_images(ag_gltf_document *document, const bool *materials, uint32_t threads);

/* Reads a textureInfo, and adds its texture coordinates to `needs`. `view` gives the channel, encoding, scale
 * and offset. *out lies in `arena`, or is NULL if there is no texture. */
bool ag_gltf_read_texture(ag_gltf_document *document, ag_json info, ag_texture_view view,
                          ag_gltf_needs *needs, ag_arena *arena, const ag_texture **out, ag_error *err);

#endif
