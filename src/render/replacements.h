/* Putting tabulated BSDFs in the place of a scene's materials. */
#ifndef AG_RENDER_REPLACEMENTS_H
#define AG_RENDER_REPLACEMENTS_H

#include "scene/builder.h"

#include <argali/scene.h>

typedef struct ag_replacement_tables { /* Each file is read once, for all frames. {0} is empty. */
    ag_bsdf_table **tables;
    size_t count, capacity;
} ag_replacement_tables;

/* Applies the options' replacements. A material keeps its cut-out, normal map and displacement. */
bool ag_replace_materials(ag_builder *builder, const ag_scene_options *options, ag_replacement_tables *loaded,
                          const ag_notes *notes, ag_error *err);
void ag_replacement_tables_free(ag_replacement_tables *loaded);

#endif
