/* The part of a material that its "type" decides: a tree of layers, their emission and what lies inside. */
#ifndef AG_FORMATS_MUFFLON_LAYERS_H
#define AG_FORMATS_MUFFLON_LAYERS_H

#include "formats/mufflon/assets.h"

/* Sets the material's layer, emissions and inside. Its outside must be set already. */
bool ag_mufflon_layers(ag_json material, ag_mufflon_assets *assets, ag_arena *arena, ag_material *out,
                       ag_error *err);

/* The member "ior", or "refractionIndex" as early files call it: n, or [n, k] for a conductor. */
bool ag_mufflon_index(ag_json object, float *n, float *k, ag_error *err);

#endif
