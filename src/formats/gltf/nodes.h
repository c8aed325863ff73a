/* Nodes, and the trees that they form. */
#ifndef AG_FORMATS_GLTF_NODES_H
#define AG_FORMATS_GLTF_NODES_H

#include "formats/gltf/accessor.h"
#include "formats/pose.h"

typedef enum ag_gltf_path { /* What an animation can drive. The first three make a pose. */
                            AG_GLTF_TRANSLATION,
                            AG_GLTF_ROTATION,
                            AG_GLTF_SCALE,
                            AG_GLTF_WEIGHTS,
                            AG_GLTF_PATH_COUNT
} ag_gltf_path;

enum { AG_GLTF_POSE_PATHS = AG_GLTF_WEIGHTS };

typedef struct ag_gltf_node {
    uint32_t parent, mesh, skin, camera, light; /* Or AG_GLTF_NONE. */
    const ag_dtransform *matrix;                /* In place of the pose. May be NULL. */
    ag_pose_value pose[AG_GLTF_POSE_PATHS];
    const float *weights; /* Its own or its mesh's. NULL if all are 0. */
    bool is_hidden;
    /* EXT_mesh_gpu_instancing: the poses of the mesh's copies. Any may be NULL. */
    ag_gltf_accessor *copies[AG_GLTF_POSE_PATHS];
    uint32_t copy_count; /* 1 without the extension. */
} ag_gltf_node;

/* After the meshes. Fills the document's `nodes` and `parents_first`. Refuses a cycle, and a node with two
 * parents: so flattening cannot multiply the nodes. */
bool ag_gltf_read_nodes(ag_gltf_document *document, ag_error *err);

/* The rotation need not be of unit length. */
ag_dtransform ag_gltf_pose_transform(const ag_pose_value pose[AG_GLTF_POSE_PATHS]);
/* From a copy of the node's mesh to the node. */
ag_dtransform ag_gltf_copy_transform(const ag_gltf_node *node, uint32_t copy);

/* An element of an accessor that has at most four components. */
ag_pose_value ag_gltf_pose_value(const ag_gltf_accessor *accessor, size_t index);

#endif
