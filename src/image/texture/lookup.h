/* Texture lookups in lanes. Any uv is safe, NaN included. Inactive lanes give 0. */
#ifndef AG_IMAGE_TEXTURE_LOOKUP_H
#define AG_IMAGE_TEXTURE_LOOKUP_H

#include "base/simd/lane_vec.h"
#include "image/texture/texture.h"

/* In layer 0. Bilinear and repeating, unless the texture is a view that says otherwise. A formula sees
 * the origin, and no normal. */
vrgb ag_texture_lookup(const ag_texture *texture, vvec2 uv, vmask active);

/* For direction maps, which are no views. An active lane's `layer` is below texture->layers. */
vrgb ag_texture_lookup_layer(const ag_texture *texture, vvec2 uv, vuint layer, ag_texture_sampling sampling,
                             vmask active);

#endif
