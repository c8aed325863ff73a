/* Linear blend skinning (glTF 2.0, section 3.7.3). */
#ifndef AG_FORMATS_GLTF_SKINNING_H
#define AG_FORMATS_GLTF_SKINNING_H

#include "base/dtransform.h"
#include "formats/gltf/triangles.h"

/* Skinned vertices are kept near the origin of a space of their own, so that a far figure loses no digits. */
typedef struct ag_gltf_skeleton {
    ag_dtransform to_file; /* From that space: a translation, and a mirror if the first joint has one. */
    ag_dtransform *joints; /* From the mesh to that space. */
    uint32_t joint_count;
} ag_gltf_skeleton;

/* `to_file` has each node's transform. The joints lie in `arena`. False when memory runs out. */
bool ag_gltf_pose_skeleton(const ag_gltf_skin *skin, const ag_dtransform *to_file, ag_arena *arena,
                           ag_gltf_skeleton *out);

typedef struct ag_gltf_skinned { /* Changed in place. The last two may be NULL. */
    ag_vec3 *positions, *normals;
    ag_vec4 *tangents;
} ag_gltf_skinned;

bool ag_gltf_skin_vertices(ag_gltf_document *document, const ag_gltf_primitive *primitive,
                           const ag_gltf_triangles *triangles, const ag_gltf_skeleton *skeleton,
                           ag_gltf_skinned vertices, ag_error *err);

#endif
