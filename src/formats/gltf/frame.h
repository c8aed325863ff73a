/* The nodes of one scenario at one time. */
#ifndef AG_FORMATS_GLTF_FRAME_H
#define AG_FORMATS_GLTF_FRAME_H

#include "formats/gltf/animation.h"
#include "formats/gltf/scenario.h"
#include "scene/builder.h"

typedef struct ag_gltf_node_state {
    const ag_gltf_channel *drivers[AG_GLTF_PATH_COUNT]; /* NULL where the node's own value holds. */
    bool is_in_scene, is_hidden;
} ag_gltf_node_state;

typedef struct ag_gltf_frame {
    ag_gltf_document *document;
    ag_arena arena; /* For what the description does not keep. */
    ag_gltf_scenario scenario;
    bool culls_backs;      /* Of materials that are not double-sided. */
    double time, duration; /* In seconds. */
    ag_gltf_node_state *nodes;
    ag_dtransform *to_file; /* Of each node. */
} ag_gltf_frame;

/* Fills the rest of a frame that has its document, scenario, culling and time. */
bool ag_gltf_pose_frame(ag_gltf_frame *frame, ag_error *err);

static inline bool ag_gltf_is_shown(const ag_gltf_frame *frame, uint32_t node) {
    return frame->nodes[node].is_in_scene && !frame->nodes[node].is_hidden;
}

/* A node's place and axes in world space. The axes are zero if it is scaled to nothing. */
ag_rigid_frame ag_gltf_rigid_frame(const ag_gltf_frame *frame, uint32_t node, const ag_builder *builder);

#endif
