/* glTF's materials as principled ones. The mapping is that of Blender's importer, but for the differences
 * that docs/gltf.md lists. */
#ifndef AG_FORMATS_GLTF_MATERIAL_H
#define AG_FORMATS_GLTF_MATERIAL_H

#include "formats/gltf/vertices.h"

/* AG_GLTF_NONE gives the default material. What it points to lies in `arena` or in the document. */
bool ag_gltf_read_material(ag_gltf_document *document, uint32_t index, bool has_vertex_colors,
                           ag_arena *arena, ag_material *material, ag_gltf_needs *needs, ag_error *err);

#endif
