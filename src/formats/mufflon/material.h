/* A member of "materials". */
#ifndef AG_FORMATS_MUFFLON_MATERIAL_H
#define AG_FORMATS_MUFFLON_MATERIAL_H

#include "formats/mufflon/assets.h"

bool ag_mufflon_material(ag_json material, ag_mufflon_assets *assets, ag_arena *arena, ag_material *out,
                         ag_error *err);

#endif
