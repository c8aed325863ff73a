#include "formats/gltf/instances.h"

#include "base/limits.h"
#include "formats/blame.h"
#include "formats/gltf/palette.h"

typedef struct shared_mesh { /* A mesh in its own pose. */
    bool is_counted, is_added;
    uint32_t first; /* The description's mesh for its first primitive. */
} shared_mesh;

typedef struct placer {
    ag_gltf_frame *frame;
    ag_builder *builder;
    ag_error *err;
    ag_gltf_palette palette;
    shared_mesh *shared;
    const float **weights;      /* Of each node, at the frame's time. */
    double instances, elements; /* So far. Doubles, since products of counts may overflow. */
} placer;

static bool shows_mesh(const placer *self, uint32_t node) {
    return self->frame->document->nodes[node].mesh != AG_GLTF_NONE && ag_gltf_is_shown(self->frame, node);
}

static bool is_shared(const placer *self, uint32_t index) {
    const ag_gltf_document *document = self->frame->document;
    const ag_gltf_node *node = &document->nodes[index];
    return node->skin == AG_GLTF_NONE && self->weights[index] == document->meshes[node->mesh].weights;
}

static bool animate_weights(placer *self, uint32_t node) {
    const ag_gltf_channel *driver = self->frame->nodes[node].drivers[AG_GLTF_WEIGHTS];
    self->weights[node] = self->frame->document->nodes[node].weights;
    if (!driver)
        return true;
    float *weights = ag_arena_alloc(&self->frame->arena, driver->value_count, sizeof *weights);
    for (uint32_t i = 0; weights && i < driver->value_count; i++)
        weights[i] = (float)ag_gltf_channel_at(driver, i, self->frame->time).at[0];
    self->weights[node] = weights;
    return weights || ag_fail_out_of_memory(self->err, self->frame->document->path);
}

/* What it takes to build a node's mesh: its vertices and corners, the vertices again for each morph target
 * that has a weight, and the targets and joints themselves. */
static double cost_of(const placer *self, uint32_t index) {
    const ag_gltf_document *document = self->frame->document;
    const ag_gltf_node *node = &document->nodes[index];
    const ag_gltf_mesh *mesh = &document->meshes[node->mesh];
    double copies = 1.0;
    for (uint32_t i = 0; self->weights[index] && i < mesh->target_count; i++)
        copies += self->weights[index][i] != 0.0f;
    const uint32_t joints = node->skin == AG_GLTF_NONE ? 0 : document->skins[node->skin].joint_count;
    return (double)mesh->corner_count + copies * (double)mesh->vertex_count +
           (double)mesh->target_count * (mesh->primitive_count + 1.0) + joints;
}

static bool count_node(placer *self, uint32_t index) {
    const ag_gltf_document *document = self->frame->document;
    const ag_gltf_node *node = &document->nodes[index];
    const ag_json json = ag_gltf_item(document, AG_GLTF_NODE, index);
    if (!animate_weights(self, index))
        return false;
    self->instances += (double)node->copy_count * document->meshes[node->mesh].primitive_count;
    if (!is_shared(self, index) || !self->shared[node->mesh].is_counted)
        self->elements += cost_of(self, index);
    self->shared[node->mesh].is_counted |= is_shared(self, index);
    if (self->instances > AG_MAX_FLATTENED_INSTANCES)
        return ag_json_fail(json, self->err,
                            "the scene has more than the limit of %u instances of primitives",
                            AG_MAX_FLATTENED_INSTANCES);
    return self->elements <= AG_MAX_GLTF_ELEMENTS ||
           ag_json_fail(json, self->err,
                        "the scene's meshes come to more than the limit of %u vertices and indices",
                        AG_MAX_GLTF_ELEMENTS);
}

/* The primitives get consecutive indices. */
static bool add_primitives(const placer *self, uint32_t index, ag_gltf_deformation deformation,
                           uint32_t *first) {
    ag_gltf_document *document = self->frame->document;
    const ag_gltf_mesh *source = &document->meshes[index];
    *first = self->builder->description->mesh_count;
    for (uint32_t i = 0; i < source->primitive_count; i++) {
        const ag_gltf_paint *paint = self->palette.of_meshes[index][i];
        ag_mesh mesh;
        if (!ag_gltf_make_mesh(document, &source->primitives[i], deformation, &paint->needs,
                               &self->builder->description->arena, &mesh, self->err))
            return false;
        mesh.name = ag_gltf_name(document, AG_GLTF_MESH, index);
        mesh.material = paint->material;
        if (!ag_builder_add_mesh(self->builder, &mesh, NULL, self->err))
            return ag_blame_json(source->primitives[i].json, self->err);
    }
    return true;
}

/* A skinned mesh follows its joints, and not its node. */
static bool add_skinned(const placer *self, uint32_t index, uint32_t *first, ag_dtransform *to_file) {
    const ag_gltf_document *document = self->frame->document;
    const ag_gltf_node *node = &document->nodes[index];
    ag_arena arena = {0};
    ag_gltf_skeleton skeleton;
    const bool added =
        (ag_gltf_pose_skeleton(&document->skins[node->skin], self->frame->to_file, &arena, &skeleton) ||
         ag_fail_out_of_memory(self->err, document->path)) &&
        add_primitives(self, node->mesh, (ag_gltf_deformation){self->weights[index], &skeleton}, first);
    *to_file = skeleton.to_file;
    ag_arena_free(&arena);
    return added;
}

static bool find_primitives(const placer *self, uint32_t index, uint32_t *first, ag_dtransform *to_file) {
    const ag_gltf_node *node = &self->frame->document->nodes[index];
    const ag_gltf_deformation morph = {.weights = self->weights[index]};
    if (node->skin != AG_GLTF_NONE)
        return add_skinned(self, index, first, to_file);
    *to_file = self->frame->to_file[index];
    if (!is_shared(self, index))
        return add_primitives(self, node->mesh, morph, first);
    shared_mesh *shared = &self->shared[node->mesh];
    shared->is_added = shared->is_added || add_primitives(self, node->mesh, morph, &shared->first);
    *first = shared->first;
    return shared->is_added;
}

static bool is_finite(const ag_transform *t) {
    for (int row = 0; row < 3; row++)
        if (!ag_is_finite((ag_vec3){t->m[row][0], t->m[row][1], t->m[row][2]}) || !isfinite(t->m[row][3]))
            return false;
    return true;
}

static bool place_copy(const placer *self, uint32_t node, uint32_t first, const ag_dtransform *to_file) {
    const ag_gltf_document *document = self->frame->document;
    const ag_json json = ag_gltf_item(document, AG_GLTF_NODE, node);
    const ag_dtransform exact = ag_builder_to_world(self->builder, to_file);
    const ag_transform to_world = ag_dtransform_narrow(&exact);
    if (!is_finite(&to_world))
        return ag_json_fail(json, self->err, "the node's transform is not finite");
    if (!ag_transform_invert(&to_world, &(ag_transform){0})) {
        ag_json_warn(json, "skipping meshes whose transform is singular");
        /* An animation may well scale all that it has to nothing. */
        self->builder->description->has_skipped_shapes |= self->frame->duration == 0.0;
        return true;
    }
    for (uint32_t i = 0; i < document->meshes[document->nodes[node].mesh].primitive_count; i++)
        if (!ag_builder_place_mesh(self->builder, ag_gltf_name(document, AG_GLTF_NODE, node), first + i,
                                   to_file, self->err))
            return ag_blame_json(json, self->err);
    return true;
}

static bool place_node(const placer *self, uint32_t index) {
    const ag_gltf_node *node = &self->frame->document->nodes[index];
    const ag_gltf_mesh *mesh = &self->frame->document->meshes[node->mesh];
    self->builder->description->has_skipped_shapes |= mesh->has_skipped;
    if (mesh->primitive_count == 0)
        return true;
    uint32_t first = 0;
    ag_dtransform to_file;
    if (!find_primitives(self, index, &first, &to_file))
        return false;
    for (uint32_t copy = 0; copy < node->copy_count; copy++) {
        const ag_dtransform to_node = ag_gltf_copy_transform(node, copy);
        const ag_dtransform placed = ag_dtransform_compose(&to_file, &to_node);
        if (!place_copy(self, index, first, &placed))
            return false;
    }
    return true;
}

bool ag_gltf_place_meshes(ag_gltf_frame *frame, uint32_t threads, ag_builder *builder, ag_error *err) {
    const ag_gltf_document *document = frame->document;
    const uint32_t node_count = ag_gltf_count(document, AG_GLTF_NODE);
    placer self = {
        frame, builder, err,
        .shared = ag_arena_alloc(&frame->arena, ag_gltf_count(document, AG_GLTF_MESH), sizeof *self.shared),
        .weights = (const float **)ag_arena_alloc(&frame->arena, node_count, sizeof *self.weights)};
    if (!self.shared || !self.weights)
        return ag_fail_out_of_memory(err, document->path);
    for (uint32_t node = 0; node < node_count; node++)
        if (shows_mesh(&self, node) && !count_node(&self, node))
            return false;
    if (self.instances == 0.0)
        ag_json_warn(ag_json_root(document->json), "the scene shows no triangles");
    if (!ag_gltf_add_materials(frame, threads, builder, &self.palette, err))
        return false;
    for (uint32_t node = 0; node < node_count; node++)
        if (shows_mesh(&self, node) && !place_node(&self, node))
            return false;
    return true;
}
