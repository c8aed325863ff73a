/* The materials that a frame shows. Only they are read, so an unused one costs no time and lights nothing. */
#ifndef AG_FORMATS_GLTF_PALETTE_H
#define AG_FORMATS_GLTF_PALETTE_H

#include "formats/gltf/frame.h"
#include "formats/gltf/vertices.h"

typedef struct ag_gltf_paint { /* One of the file's materials. */
    uint32_t material;         /* In the description. */
    ag_gltf_needs needs;
    bool has_vertex_colors;
} ag_gltf_paint;

typedef struct ag_gltf_palette { /* It lies in the frame's arena. */
    /* For each mesh, the paint of each primitive in the chosen variant. NULL for a mesh that is not shown. */
    const ag_gltf_paint ***of_meshes;
} ag_gltf_palette;

bool ag_gltf_add_materials(ag_gltf_frame *frame, uint32_t threads, ag_builder *builder, ag_gltf_palette *out,
                           ag_error *err);

#endif
