/* Meshes and skins as the file gives them: checked, but not yet turned into triangles. */
#ifndef AG_FORMATS_GLTF_MESH_H
#define AG_FORMATS_GLTF_MESH_H

#include "formats/gltf/accessor.h"

typedef enum ag_gltf_mode { AG_GLTF_TRIANGLES = 4, AG_GLTF_STRIP, AG_GLTF_FAN } ag_gltf_mode;

typedef struct ag_gltf_primitive {
    ag_json json, attributes;
    ag_gltf_mode mode;
    ag_gltf_accessor *indices; /* NULL: the vertices in their order. */
    uint32_t vertex_count, triangle_count;
    uint32_t material; /* Or AG_GLTF_NONE. */
} ag_gltf_primitive;

typedef struct ag_gltf_mesh {
    ag_gltf_primitive *primitives; /* Those that have triangles. */
    uint32_t primitive_count, target_count;
    const float *weights;                /* Of the morph targets; NULL if all are 0. */
    uint64_t vertex_count, corner_count; /* Of all primitives. Vertices that none can use do not count. */
    bool has_skipped;                    /* Primitives without triangles. */
} ag_gltf_mesh;

typedef struct ag_gltf_skin {
    uint32_t *joints; /* Nodes. */
    uint32_t joint_count;
    ag_gltf_accessor *inverse_binds; /* NULL: identities. */
} ag_gltf_skin;

bool ag_gltf_read_mesh(ag_gltf_document *document, uint32_t index, ag_error *err);
bool ag_gltf_read_skin(ag_gltf_document *document, uint32_t index, ag_error *err);

/* The accessor of a name such as "TEXCOORD_1" among a primitive's attributes or in one of its morph targets,
 * with an element for each vertex. NULL if there is none. */
bool ag_gltf_read_attribute(ag_gltf_document *document, const ag_gltf_primitive *primitive,
                            ag_json attributes, const char *name, ag_gltf_accessor **out, ag_error *err);

/* An array with a weight for each of a mesh's morph targets. *out stays as it is if the array is absent. */
bool ag_gltf_read_weights(ag_gltf_document *document, ag_json array, const ag_gltf_mesh *mesh,
                          const float **out, ag_error *err);

#endif
