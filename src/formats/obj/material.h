/* From an MTL material to a principled one. docs/obj.md states the rules, and where they leave Blender's. */
#ifndef AG_FORMATS_OBJ_MATERIAL_H
#define AG_FORMATS_OBJ_MATERIAL_H

#include "formats/obj/mtl.h"
#include "scene/builder.h"

/* `has_colors` tells whether the mesh has vertex colours. */
bool ag_obj_add_material(ag_builder *builder, const char *name, const ag_mtl_material *source,
                         bool has_colors, ag_error *err);

#endif
