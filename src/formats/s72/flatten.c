#include "formats/s72/flatten.h"

#include "formats/s72/driver.h"
#include "formats/s72/objects.h"
#include "formats/s72/reach.h"
#include "formats/s72/shortcuts.h"

#include <stdlib.h>
#include <string.h>

/* Shortcuts pass cameras and environments by. One visit places them, and the next shows that they repeat. */
enum { FULL_VISITS = 2 };
/* Past this many, a node that is scaled to nothing is skipped whole. */
enum { MANY_VISITS = 1 << 20 };

typedef struct visit {
    uint32_t node, next_child;
    ag_dtransform to_file;
} visit;

typedef struct flattening {
    const ag_s72_document *document;
    const ag_selection *selection;
    ag_builder *builder;
    ag_error *err;
    const char *camera; /* The name of the CAMERA to use, or of its node; NULL for the first. */
    bool camera_is_a_node;
    bool has_environment, has_skipped;
    ag_dtransform *locals;      /* For each node. */
    visit *stack;               /* With room for every node. */
    ag_s72_shortcut *shortcuts; /* NULL if the graph needs none. */
    uint8_t *full_visits;       /* For each node, up to FULL_VISITS. */
} flattening;

static ag_dtransform local_transform(const ag_s72_node *node, double time) {
    return ag_pose_transform(ag_s72_channel_at(node, AG_S72_TRANSLATION, time),
                             ag_s72_channel_at(node, AG_S72_ROTATION, time),
                             ag_s72_channel_at(node, AG_S72_SCALE, time));
}

static void warn_of_stretch(const ag_s72_node *node, const ag_transform *t, const char *what) {
    const float scale = (float)cbrt(fabs(ag_transform_determinant(t)));
    for (int i = 0; i < 3; i++)
        if (fabsf(ag_length((ag_vec3){t->m[0][i], t->m[1][i], t->m[2][i]}) - scale) > 0.01f * scale)
            ag_json_warn(node->object->json, "%s is not stretched by an unequal scale", what);
}

static bool place_light(flattening *flat, const ag_s72_node *node, const ag_transform *to_world) {
    const ag_s72_light *source = &flat->document->lights[node->light];
    if (source->light.radius > 0.0f || source->light.profile != AG_PROFILE_UNIFORM)
        warn_of_stretch(node, to_world, "a light");
    const ag_shadow_rule rule = flat->selection->shadows;
    const ag_rigid_frame placed = ag_rigid_frame_of(to_world);
    ag_light light = source->light;
    light.position = placed.origin;
    light.direction = ag_scale(placed.z, -1.0f);
    light.radius *= (float)cbrt(fabs(ag_transform_determinant(to_world)));
    light.unshadowed = rule == AG_SHADOW_RULE_IF_ON ? !source->shadow_on
                                                    : rule == AG_SHADOW_RULE_UNLESS_OFF && source->shadow_off;
    return ag_builder_add_light(flat->builder, &light, NULL, flat->err);
}

static bool place_environment(flattening *flat, const ag_s72_node *node, const ag_transform *to_world) {
    if (flat->has_environment) {
        ag_json_warn(node->object->json, "only the first environment is used");
        return true;
    }
    flat->has_environment = true;
    warn_of_stretch(node, to_world, "an environment");
    const ag_rigid_frame p = ag_rigid_frame_of(to_world);
    ag_light light = flat->document->environments[node->environment];
    light.map.to_world =
        (ag_transform){{{p.x.x, p.y.x, p.z.x, 0}, {p.x.y, p.y.y, p.z.y, 0}, {p.x.z, p.y.z, p.z.z, 0}}};
    return ag_builder_add_light(flat->builder, &light, NULL, flat->err);
}

static bool place_camera(flattening *flat, const ag_s72_node *node, const ag_transform *to_world) {
    ag_view view = flat->document->cameras[node->camera];
    const char *name = flat->camera_is_a_node ? node->object->name : view.name;
    if (flat->builder->description->has_view || (flat->camera && strcmp(name, flat->camera) != 0))
        return true;
    warn_of_stretch(node, to_world, "a camera's view");
    const ag_rigid_frame placed = ag_rigid_frame_of(to_world);
    view.position = placed.origin;
    view.right = placed.x;
    view.up = placed.y;
    view.forward = ag_scale(placed.z, -1.0f);
    return ag_builder_set_view(flat->builder, &view, flat->err);
}

/* False if it is singular, or too large for floats. */
static bool round_to_world(const flattening *flat, const ag_dtransform *to_file, ag_transform *to_world) {
    const ag_dtransform exact = ag_builder_to_world(flat->builder, to_file);
    *to_world = ag_dtransform_narrow(&exact);
    return ag_transform_invert(to_world, &(ag_transform){0});
}

static void note_skipped(flattening *flat, const ag_s72_node *node, bool has_meshes) {
    if (!flat->has_skipped)
        ag_json_warn(node->object->json,
                     "skipping what is on nodes whose transform is singular or overflows");
    flat->has_skipped = true;
    /* An animation may well scale all that it has to nothing. */
    flat->builder->description->has_skipped_shapes |= has_meshes && flat->document->duration == 0.0;
}

static bool place_contents(flattening *flat, const ag_s72_node *node, const ag_dtransform *to_file) {
    if ((node->mesh & node->light & node->environment & node->camera) == AG_S72_NONE)
        return true;
    ag_transform to_world;
    if (!round_to_world(flat, to_file, &to_world)) {
        note_skipped(flat, node, node->mesh != AG_S72_NONE);
        return true;
    }
    return (node->mesh == AG_S72_NONE ||
            ag_builder_place_mesh(flat->builder, node->object->name, node->mesh, to_file, flat->err)) &&
           (node->light == AG_S72_NONE || place_light(flat, node, &to_world)) &&
           (node->environment == AG_S72_NONE || place_environment(flat, node, &to_world)) &&
           (node->camera == AG_S72_NONE || place_camera(flat, node, &to_world));
}

/* Its node is AG_S72_NONE if there is nothing more to find that way. */
static visit go_down(flattening *flat, const visit *from, uint32_t child) {
    if (flat->shortcuts && flat->full_visits[child] == FULL_VISITS) {
        const ag_s72_shortcut *shortcut = &flat->shortcuts[child];
        return (visit){.node = shortcut->node,
                       .to_file = ag_dtransform_compose(&from->to_file, &shortcut->transform)};
    }
    const ag_s72_node *nodes = flat->document->nodes;
    if (nodes[0].size.nodes > MANY_VISITS && ag_dtransform_determinant(&flat->locals[child]) == 0.0) {
        note_skipped(flat, &nodes[child], nodes[child].size.instances > 0);
        return (visit){.node = AG_S72_NONE};
    }
    if (flat->shortcuts)
        flat->full_visits[child]++;
    return (visit){.node = child, .to_file = ag_dtransform_compose(&from->to_file, &flat->locals[child])};
}

static bool walk(flattening *flat) {
    const ag_s72_node *nodes = flat->document->nodes;
    flat->stack[0] = (visit){.to_file = flat->locals[0]};
    for (size_t depth = 1; depth > 0;) {
        visit *top = &flat->stack[depth - 1];
        if (top->next_child == nodes[top->node].child_count) {
            depth--;
            continue;
        }
        const visit next = go_down(flat, top, nodes[top->node].children[top->next_child++]);
        if (next.node == AG_S72_NONE)
            continue;
        flat->stack[depth++] = next;
        if (!place_contents(flat, &nodes[next.node], &next.to_file))
            return ag_s72_blame_refused(nodes[next.node].object, flat->err);
    }
    return true;
}

static bool prepare(flattening *flat, double time) {
    const ag_s72_document *document = flat->document;
    flat->locals = calloc(document->node_count, sizeof *flat->locals);
    flat->stack = calloc(document->node_count, sizeof *flat->stack);
    flat->full_visits = calloc(document->node_count, sizeof *flat->full_visits);
    if (!flat->locals || !flat->stack || !flat->full_visits)
        return false;
    flat->locals[0] = ag_dtransform_translation((ag_dvec3){0});
    for (uint32_t i = 1; i < document->node_count; i++)
        flat->locals[i] = local_transform(&document->nodes[i], time);
    if (!ag_s72_needs_shortcuts(document))
        return true;
    flat->shortcuts = ag_s72_find_shortcuts(document, flat->locals);
    return flat->shortcuts != NULL;
}

bool ag_s72_flatten(ag_s72_document *document, const ag_selection *selection, double time,
                    ag_builder *builder, ag_error *err) {
    const ag_name_list cameras = builder->description->cameras;
    flattening flat = {.document = document,
                       .selection = selection,
                       .builder = builder,
                       .err = err,
                       .camera = selection->camera};
    flat.camera_is_a_node =
        flat.camera && ag_name_index(flat.camera, cameras.names, cameras.count) == AG_NOT_FOUND;
    const bool placed = (prepare(&flat, time) || ag_fail_out_of_memory(err, document->path)) &&
                        ag_s72_check_reach(document, flat.locals, err) && walk(&flat);
    free(flat.locals);
    free(flat.stack);
    free(flat.shortcuts);
    free(flat.full_visits);
    return placed;
}
