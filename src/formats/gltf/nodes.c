#include "formats/gltf/nodes.h"

#include "formats/gltf/mesh.h"

static const ag_pose_value RESTING[AG_GLTF_POSE_PATHS] = {{{0, 0, 0}}, {{0, 0, 0, 1}}, {{1, 1, 1}}};

ag_pose_value ag_gltf_pose_value(const ag_gltf_accessor *accessor, size_t index) {
    float element[4] = {0};
    ag_gltf_element(accessor, index, element);
    return (ag_pose_value){{element[0], element[1], element[2], element[3]}};
}

ag_dtransform ag_gltf_pose_transform(const ag_pose_value pose[AG_GLTF_POSE_PATHS]) {
    const ag_pose_value q = pose[AG_GLTF_ROTATION];
    const double length = sqrt(ag_pose_dot(q, q));
    const ag_pose_value unit =
        length == 0.0 ? RESTING[AG_GLTF_ROTATION] : ag_pose_mix(q, 1.0 / length, q, 0.0);
    return ag_pose_transform(pose[AG_GLTF_TRANSLATION], unit, pose[AG_GLTF_SCALE]);
}

ag_dtransform ag_gltf_copy_transform(const ag_gltf_node *node, uint32_t copy) {
    ag_pose_value pose[AG_GLTF_POSE_PATHS];
    for (int path = 0; path < AG_GLTF_POSE_PATHS; path++)
        pose[path] = node->copies[path] ? ag_gltf_pose_value(node->copies[path], copy) : RESTING[path];
    return ag_gltf_pose_transform(pose);
}

/* At most 16, which stay as they are if the array is absent. */
static bool read_doubles(ag_json array, size_t count, double *out, ag_error *err) {
    if (ag_json_exists(array) && !ag_json_floats(array, count, (float[16]){0}, err))
        return false;
    AG_JSON_FOR_EACH (item, array)
        ag_json_double(item, out++, NULL);
    return true;
}

static bool read_matrix(ag_gltf_document *document, ag_json json, ag_gltf_node *node, ag_error *err) {
    double columns[16] = {0};
    ag_dtransform *matrix = ag_gltf_allocate(document, 1, sizeof *matrix, err);
    if (!matrix || !read_doubles(json, AG_COUNT_OF(columns), columns, err))
        return false;
    if (fabs(columns[3]) + fabs(columns[7]) + fabs(columns[11]) + fabs(columns[15] - 1.0) > 1e-4)
        ag_json_warn(json,
                     "the last row of a matrix is taken for (0, 0, 0, 1); glTF lists columns, not rows");
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            matrix->m[row][column] = columns[4 * column + row];
    node->matrix = matrix;
    return true;
}

static bool read_transform(ag_gltf_document *document, ag_json json, ag_gltf_node *node, ag_error *err) {
    static const char *const keys[AG_GLTF_POSE_PATHS] = {"translation", "rotation", "scale"};
    const ag_json matrix = ag_json_get(json, "matrix");
    for (int path = 0; path < AG_GLTF_POSE_PATHS; path++) {
        const ag_json given = ag_json_get(json, keys[path]);
        node->pose[path] = RESTING[path];
        if (!read_doubles(given, path == AG_GLTF_ROTATION ? 4 : 3, node->pose[path].at, err))
            return false;
        if (ag_json_exists(given) && ag_json_exists(matrix))
            ag_json_warn(json, "the translation, rotation and scale of a node with a matrix are ignored");
    }
    return !ag_json_exists(matrix) || read_matrix(document, matrix, node, err);
}

static bool read_copies(ag_gltf_document *document, ag_json json, ag_gltf_node *node, ag_error *err) {
    static const char *const keys[AG_GLTF_POSE_PATHS] = {"TRANSLATION", "ROTATION", "SCALE"};
    const ag_json attributes = ag_json_get(ag_gltf_extension(json, "EXT_mesh_gpu_instancing"), "attributes");
    const ag_gltf_accessor *previous = NULL;
    for (int path = 0; path < AG_GLTF_POSE_PATHS; path++) {
        const ag_json reference = ag_json_get(attributes, keys[path]);
        if (!ag_gltf_read_optional_accessor(document, reference,
                                            path == AG_GLTF_ROTATION ? AG_GLTF_VEC4S : AG_GLTF_VEC3S,
                                            &node->copies[path], err))
            return false;
        if (previous && node->copies[path] && node->copies[path]->count != previous->count)
            return ag_json_fail(reference, err, "has %u elements, but the other attributes have %u",
                                node->copies[path]->count, previous->count);
        previous = node->copies[path] ? node->copies[path] : previous;
    }
    if (ag_json_exists(ag_json_get(attributes, "_COLOR_0")))
        ag_json_warn(attributes, "the colours of instances are ignored");
    node->copy_count = previous ? previous->count : 1;
    return true;
}

static bool read_node(ag_gltf_document *document, ag_json json, ag_gltf_node *node, ag_error *err) {
    const ag_json light = ag_json_get(ag_gltf_extension(json, "KHR_lights_punctual"), "light");
    bool is_visible = true;
    if (!ag_gltf_optional_index(document, AG_GLTF_MESH, ag_json_get(json, "mesh"), &node->mesh, err) ||
        !ag_gltf_optional_index(document, AG_GLTF_SKIN, ag_json_get(json, "skin"), &node->skin, err) ||
        !ag_gltf_optional_index(document, AG_GLTF_CAMERA, ag_json_get(json, "camera"), &node->camera, err) ||
        !ag_gltf_optional_index(document, AG_GLTF_LIGHT, light, &node->light, err) ||
        !AG_JSON_OPTIONAL(ag_json_bool, ag_gltf_extension(json, "KHR_node_visibility"), "visible",
                          &is_visible, err) ||
        !read_transform(document, json, node, err))
        return false;
    node->is_hidden = !is_visible;
    if (node->mesh == AG_GLTF_NONE)
        return true;
    const ag_gltf_mesh *mesh = &document->meshes[node->mesh];
    node->weights = mesh->weights;
    return ag_gltf_read_weights(document, ag_json_get(json, "weights"), mesh, &node->weights, err) &&
           read_copies(document, json, node, err);
}

static ag_json children_of(const ag_gltf_document *document, uint32_t node) {
    return ag_json_get(ag_gltf_item(document, AG_GLTF_NODE, node), "children");
}

static bool adopt_children(ag_gltf_document *document, uint32_t parent, ag_error *err) {
    const ag_json children = children_of(document, parent);
    if (!ag_gltf_expect_optional(children, AG_JSON_ARRAY, err))
        return false;
    AG_JSON_FOR_EACH (item, children) {
        uint32_t child = 0;
        if (!ag_gltf_index(document, AG_GLTF_NODE, item, &child, err))
            return false;
        if (document->nodes[child].parent != AG_GLTF_NONE)
            return ag_json_fail(item, err,
                                "node %u is a child of node %u already; nodes must form trees, without "
                                "a cycle or a second parent",
                                child, document->nodes[child].parent);
        document->nodes[child].parent = parent;
    }
    return true;
}

/* Goes up from each node to one that is sorted, then sorts those on the way from the top down. A way that is
 * longer than there are nodes has run into a cycle. */
static bool sort_nodes(ag_gltf_document *document, bool *is_sorted, ag_error *err) {
    const uint32_t count = ag_gltf_count(document, AG_GLTF_NODE);
    const ag_gltf_node *nodes = document->nodes;
    for (uint32_t start = 0, sorted = 0; start < count; start++) {
        uint32_t steps = 0;
        for (uint32_t node = start; node != AG_GLTF_NONE && !is_sorted[node]; node = nodes[node].parent)
            if (++steps > count)
                return ag_json_fail(children_of(document, nodes[node].parent), err,
                                    "node %u is its own ancestor; nodes must not form a cycle", node);
        sorted += steps;
        for (uint32_t i = 1, node = start; i <= steps; i++, node = nodes[node].parent) {
            document->parents_first[sorted - i] = node;
            is_sorted[node] = true;
        }
    }
    return true;
}

bool ag_gltf_read_nodes(ag_gltf_document *document, ag_error *err) {
    const uint32_t count = ag_gltf_count(document, AG_GLTF_NODE);
    for (uint32_t i = 0; i < count; i++) {
        document->nodes[i].parent = AG_GLTF_NONE;
        if (!read_node(document, ag_gltf_item(document, AG_GLTF_NODE, i), &document->nodes[i], err))
            return false;
    }
    for (uint32_t i = 0; i < count; i++)
        if (!adopt_children(document, i, err))
            return false;
    bool *is_sorted = ag_gltf_allocate(document, count, sizeof *is_sorted, err);
    document->parents_first = ag_gltf_allocate(document, count, sizeof *document->parents_first, err);
    return is_sorted && document->parents_first && sort_nodes(document, is_sorted, err);
}
