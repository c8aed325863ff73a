/* Turning a primitive into a mesh of the description: morphed, skinned, and with what its material needs. */
#ifndef AG_FORMATS_GLTF_VERTICES_H
#define AG_FORMATS_GLTF_VERTICES_H

#include "formats/gltf/skinning.h"

typedef struct ag_gltf_deformation { /* {0} is none. */
    const float *weights;            /* One for each morph target of the mesh. */
    const ag_gltf_skeleton *skeleton;
} ag_gltf_deformation;

typedef struct ag_gltf_needs { /* Of a material. */
    uint32_t uv_sets[2];       /* The n of the TEXCOORD_n that become `uvs` and `second_uvs`. */
    uint32_t uv_set_count;     /* How many its textures use. */
    bool tangents, alphas;
} ag_gltf_needs;

/* Fills all but the name and the material. Arrays that need no change are the file's own bytes; the others
 * lie in `arena`. */
bool ag_gltf_make_mesh(ag_gltf_document *document, const ag_gltf_primitive *primitive,
                       ag_gltf_deformation deformation, const ag_gltf_needs *needs, ag_arena *arena,
                       ag_mesh *out, ag_error *err);

#endif
