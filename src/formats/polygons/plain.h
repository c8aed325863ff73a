/* What OBJ and PLY share beyond their polygons: one frame, no camera, and faces without a material. */
#ifndef AG_FORMATS_POLYGONS_PLAIN_H
#define AG_FORMATS_POLYGONS_PLAIN_H

#include "formats/format.h"

/* Fails if it asks for a camera or a scenario. Every frame is the same. */
bool ag_check_model_selection(const ag_selection *selection, const char *file, ag_error *err);

/* Blender's default material. Its colour is the texture's unless that is NULL, or else the vertices' if they
 * have any, or else light grey. */
bool ag_builder_add_plain_material(ag_builder *builder, const char *name, const ag_texture *texture,
                                   bool has_colors, ag_error *err);

#endif
