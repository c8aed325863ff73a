#include "formats/gltf/frame.h"

static bool competes(const ag_gltf_frame *frame, const ag_gltf_animation *animation) {
    for (uint32_t i = 0; i < animation->channel_count; i++)
        if (frame->nodes[animation->channels[i].node].drivers[animation->channels[i].path])
            return true;
    return false;
}

/* Exporters write either one animation for each object, or alternatives such as a walk and a run. So unless
 * some are named, all play that drive nothing which an earlier one drives. */
static void choose_drivers(ag_gltf_frame *frame) {
    const ag_gltf_document *document = frame->document;
    const bool *named = frame->scenario.animations;
    for (uint32_t i = 0; i < ag_gltf_count(document, AG_GLTF_ANIMATION); i++) {
        const ag_gltf_animation *animation = &document->animations[i];
        if (named ? !named[i] : competes(frame, animation))
            continue;
        if (named && competes(frame, animation))
            ag_json_warn(ag_gltf_item(document, AG_GLTF_ANIMATION, i),
                         "where animations drive the same thing, the later in the file counts");
        for (uint32_t k = 0; k < animation->channel_count; k++)
            frame->nodes[animation->channels[k].node].drivers[animation->channels[k].path] =
                &animation->channels[k];
        frame->duration = fmax(frame->duration, animation->duration);
    }
}

static bool mark_roots(ag_gltf_frame *frame, ag_error *err) {
    const ag_gltf_document *document = frame->document;
    if (frame->scenario.scene == AG_GLTF_NONE) {
        ag_json_warn(ag_json_root(document->json), "the file has no scene; showing all its nodes");
        for (uint32_t i = 0; i < ag_gltf_count(document, AG_GLTF_NODE); i++)
            frame->nodes[i].is_in_scene = true;
        return true;
    }
    const ag_json roots = ag_json_get(ag_gltf_item(document, AG_GLTF_SCENE, frame->scenario.scene), "nodes");
    if (!ag_gltf_expect_optional(roots, AG_JSON_ARRAY, err))
        return false;
    AG_JSON_FOR_EACH (item, roots) {
        uint32_t root = 0;
        if (!ag_gltf_index(document, AG_GLTF_NODE, item, &root, err))
            return false;
        frame->nodes[root].is_in_scene = true;
    }
    return true;
}

static ag_dtransform local_transform(const ag_gltf_node *node, const ag_gltf_node_state *state, double time) {
    if (node->matrix)
        return *node->matrix;
    ag_pose_value pose[AG_GLTF_POSE_PATHS];
    for (int path = 0; path < AG_GLTF_POSE_PATHS; path++)
        pose[path] =
            state->drivers[path] ? ag_gltf_channel_at(state->drivers[path], 0, time) : node->pose[path];
    return ag_gltf_pose_transform(pose);
}

static void pose_node(ag_gltf_frame *frame, uint32_t index) {
    const ag_gltf_node *node = &frame->document->nodes[index];
    ag_gltf_node_state *state = &frame->nodes[index];
    const ag_dtransform local = local_transform(node, state, frame->time);
    const bool is_root = node->parent == AG_GLTF_NONE;
    frame->to_file[index] = is_root ? local : ag_dtransform_compose(&frame->to_file[node->parent], &local);
    state->is_in_scene |= !is_root && frame->nodes[node->parent].is_in_scene;
    state->is_hidden = node->is_hidden || (!is_root && frame->nodes[node->parent].is_hidden);
}

bool ag_gltf_pose_frame(ag_gltf_frame *frame, ag_error *err) {
    const uint32_t count = ag_gltf_count(frame->document, AG_GLTF_NODE);
    frame->nodes = ag_arena_alloc(&frame->arena, count, sizeof *frame->nodes);
    frame->to_file = ag_arena_alloc(&frame->arena, count, sizeof *frame->to_file);
    if (!frame->nodes || !frame->to_file)
        return ag_fail_out_of_memory(err, frame->document->path);
    if (!mark_roots(frame, err))
        return false;
    choose_drivers(frame);
    for (uint32_t i = 0; i < count; i++)
        pose_node(frame, frame->document->parents_first[i]);
    return true;
}

ag_rigid_frame ag_gltf_rigid_frame(const ag_gltf_frame *frame, uint32_t node, const ag_builder *builder) {
    const ag_dtransform exact = ag_builder_to_world(builder, &frame->to_file[node]);
    const ag_transform to_world = ag_dtransform_narrow(&exact);
    return ag_rigid_frame_of(&to_world);
}
