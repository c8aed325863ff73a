#include "formats/s72/flatten.h"

#include "formats/s72/driver.h"
#include "formats/s72/objects.h"

#include <stdlib.h>
#include <string.h>

typedef struct matrix { /* In double, since thousands may be multiplied in a row. */
    double m[3][4];
} matrix;

typedef struct visit {
    uint32_t node, next_child;
    matrix to_world;
} visit;

typedef struct flattening {
    const ag_s72_document *document;
    const ag_selection *selection;
    ag_builder *builder;
    ag_error *err;
    const char *camera; /* The name of the CAMERA to use, or of its node; NULL for the first. */
    bool camera_is_a_node;
    bool has_environment;
} flattening;

/* A zero on one axis presses a mesh flat but leaves it visible, which takes a matrix that has an inverse. */
static ag_s72_value invertible_scale(ag_s72_value scale) {
    for (int axis = 0; axis < 3; axis++)
        if (scale.at[axis] == 0.0)
            scale.at[axis] = 1e-6 * fmin(fabs(scale.at[(axis + 1) % 3]), fabs(scale.at[(axis + 2) % 3]));
    return scale;
}

/* T R S */
static matrix local_matrix(const ag_s72_node *node, double time) {
    const ag_s72_value translation = ag_s72_channel_at(node, AG_S72_TRANSLATION, time);
    const ag_s72_value scale = invertible_scale(ag_s72_channel_at(node, AG_S72_SCALE, time));
    const ag_s72_value q = ag_s72_channel_at(node, AG_S72_ROTATION, time);
    const double x = q.at[0], y = q.at[1], z = q.at[2], w = q.at[3];
    matrix local = {{{1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)},
                     {2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)},
                     {2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)}}};
    for (int row = 0; row < 3; row++) {
        for (int col = 0; col < 3; col++)
            local.m[row][col] *= scale.at[col];
        local.m[row][3] = translation.at[row];
    }
    return local;
}

static matrix multiply(const matrix *outer, const matrix *inner) {
    matrix product;
    for (int row = 0; row < 3; row++) {
        const double *m = outer->m[row];
        for (int col = 0; col < 4; col++)
            product.m[row][col] = m[0] * inner->m[0][col] + m[1] * inner->m[1][col] + m[2] * inner->m[2][col];
        product.m[row][3] += m[3];
    }
    return product;
}

/* False if it is singular, or too large for floats. */
static bool to_transform(const matrix *exact, ag_transform *out) {
    for (int row = 0; row < 3; row++)
        for (int col = 0; col < 4; col++)
            out->m[row][col] = (float)exact->m[row][col];
    ag_transform inverse;
    return ag_transform_invert(out, &inverse);
}

typedef struct pose { /* A transform without its scale and shear, which keeps its z axis and its handedness.
                       */
    ag_vec3 x, y, z, origin;
} pose;

static pose pose_of(const ag_transform *t) {
    const ag_vec3 z = ag_normalize(ag_transform_vector(t, (ag_vec3){0, 0, 1}));
    const ag_vec3 x = ag_normalize(ag_cross(ag_normalize(ag_transform_vector(t, (ag_vec3){0, 1, 0})), z));
    return (pose){ag_scale(x, ag_transform_determinant(t) < 0.0 ? -1.0f : 1.0f), ag_cross(z, x), z,
                  ag_transform_point(t, (ag_vec3){0})};
}

static bool place_light(flattening *flat, const ag_s72_light *source, const ag_transform *to_world) {
    const ag_shadow_rule rule = flat->selection->shadows;
    const pose placed = pose_of(to_world);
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
    const pose p = pose_of(to_world);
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
    const pose placed = pose_of(to_world);
    view.position = placed.origin;
    view.right = placed.x;
    view.up = placed.y;
    view.forward = ag_scale(placed.z, -1.0f);
    return ag_builder_set_view(flat->builder, &view, flat->err);
}

static bool place_contents(flattening *flat, const ag_s72_node *node, const matrix *exact) {
    if ((node->mesh & node->light & node->environment & node->camera) == AG_S72_NONE)
        return true;
    ag_transform to_world;
    if (!to_transform(exact, &to_world)) {
        ag_json_warn(node->object->json,
                     "skipping what is on nodes whose transform is singular or overflows");
        return true;
    }
    const ag_instance instance = {node->object->name, node->mesh, to_world};
    return (node->mesh == AG_S72_NONE ||
            ag_builder_add_instance(flat->builder, &instance, NULL, flat->err)) &&
           (node->light == AG_S72_NONE ||
            place_light(flat, &flat->document->lights[node->light], &to_world)) &&
           (node->environment == AG_S72_NONE || place_environment(flat, node, &to_world)) &&
           (node->camera == AG_S72_NONE || place_camera(flat, node, &to_world));
}

/* `locals` and `stack` have room for every node. */
static bool walk(flattening *flat, double time, matrix *locals, visit *stack) {
    const ag_s72_node *nodes = flat->document->nodes;
    for (uint32_t i = 1; i < flat->document->node_count; i++)
        locals[i] = local_matrix(&nodes[i], time);
    stack[0] = (visit){.to_world = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}}};
    for (size_t depth = 1; depth > 0;) {
        visit *top = &stack[depth - 1];
        if (top->next_child == nodes[top->node].child_count) {
            depth--;
            continue;
        }
        const uint32_t child = nodes[top->node].children[top->next_child++];
        stack[depth] = (visit){.node = child, .to_world = multiply(&top->to_world, &locals[child])};
        if (!place_contents(flat, &nodes[child], &stack[depth++].to_world))
            return ag_s72_blame_refused(nodes[child].object, flat->err);
    }
    return true;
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
    matrix *locals = calloc(document->node_count, sizeof *locals);
    visit *stack = calloc(document->node_count, sizeof *stack);
    const bool placed =
        locals && stack ? walk(&flat, time, locals, stack) : ag_fail_out_of_memory(err, document->path);
    free(locals);
    free(stack);
    return placed;
}
