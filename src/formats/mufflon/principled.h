/* The type "principled", which Argali adds to the format. */
#ifndef AG_FORMATS_MUFFLON_PRINCIPLED_H
#define AG_FORMATS_MUFFLON_PRINCIPLED_H

#include "formats/mufflon/assets.h"

/* Sets the material's BSDF, emission, inside and normal map. */
bool ag_mufflon_principled(ag_json json, ag_mufflon_assets *assets, ag_arena *arena, ag_material *out,
                           ag_error *err);

#endif
