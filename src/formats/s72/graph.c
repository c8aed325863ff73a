#include "formats/s72/graph.h"

#include "base/limits.h"
#include "formats/s72/camera.h"
#include "formats/s72/driver.h"
#include "formats/s72/light.h"
#include "formats/s72/mesh.h"
#include "formats/s72/objects.h"

#include <stdlib.h>

typedef struct open_node { /* One on the way from the scene to the node being read. */
    uint32_t node;
    ag_json next_child;
} open_node;

typedef struct graph_walk {
    ag_s72_document *document;
    open_node *stack;
    uint32_t depth, closed_count;
    bool *is_open; /* For each node. */
} graph_walk;

static bool read_node_values(ag_s72_document *document, ag_json json, ag_s72_node *node, ag_error *err) {
    static const char *const keys[] = {"type",     "name", "translation", "rotation",    "scale",
                                       "children", "mesh", "camera",      "environment", "light"};
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    return ag_s72_read_channels(json, node->values, err) &&
           ag_s72_use(document, ag_json_get(json, "mesh"), AG_S72_MESH, ag_s72_read_mesh, &node->mesh, err) &&
           ag_s72_use(document, ag_json_get(json, "camera"), AG_S72_CAMERA, ag_s72_read_camera, &node->camera,
                      err) &&
           ag_s72_use(document, ag_json_get(json, "environment"), AG_S72_ENVIRONMENT, ag_s72_read_environment,
                      &node->environment, err) &&
           ag_s72_use(document, ag_json_get(json, "light"), AG_S72_LIGHT, ag_s72_read_light, &node->light,
                      err);
}

static bool open_object(graph_walk *walk, ag_s72_object *object, ag_error *err) {
    ag_s72_document *document = walk->document;
    object->reached = true;
    object->index = document->node_count++;
    ag_s72_node *node = &document->nodes[object->index];
    *node = (ag_s72_node){.object = object,
                          .mesh = AG_S72_NONE,
                          .camera = AG_S72_NONE,
                          .environment = AG_S72_NONE,
                          .light = AG_S72_NONE};
    const ag_json children = ag_json_get(object->json, object->type == AG_S72_SCENE ? "roots" : "children");
    if ((ag_json_exists(children) && !ag_json_expect(children, AG_JSON_ARRAY, err)) ||
        (object->type == AG_S72_NODE && !read_node_values(document, object->json, node, err)))
        return ag_s72_blame(object, err);
    node->children = ag_arena_alloc(&document->arena, ag_json_count(children), sizeof *node->children);
    if (!node->children)
        return ag_fail_out_of_memory(err, document->path);
    walk->is_open[object->index] = true;
    walk->stack[walk->depth++] = (open_node){object->index, ag_json_first(children)};
    return true;
}

static bool check_limit(const ag_s72_node *node, uint64_t count, uint64_t limit, const char *what,
                        ag_error *err) {
    return count <= limit ||
           ag_json_fail(node->object->json, err, "the graph flattens to more than the limit of %llu %s",
                        (unsigned long long)limit, what);
}

/* Also forgets the children that hold nothing, so that flattening never goes there. */
static bool measure(const ag_s72_document *document, ag_s72_node *node, ag_error *err) {
    ag_s72_size size = {.instances = node->mesh != AG_S72_NONE, .lights = node->light != AG_S72_NONE};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < node->child_count; i++) {
        const ag_s72_size child = document->nodes[node->children[i]].size;
        size = (ag_s72_size){size.nodes + child.nodes, size.instances + child.instances,
                             size.lights + child.lights};
        if (child.nodes > 0)
            node->children[kept++] = node->children[i];
    }
    node->child_count = kept;
    size.nodes += kept > 0 || size.instances > 0 || size.lights > 0 || node->camera != AG_S72_NONE ||
                  node->environment != AG_S72_NONE;
    node->size = size;
    return check_limit(node, size.instances, AG_MAX_FLATTENED_INSTANCES, "mesh instances", err) &&
           check_limit(node, size.lights, AG_MAX_FLATTENED_LIGHTS, "lights", err) &&
           check_limit(node, size.nodes, AG_MAX_FLATTENED_NODES, "nodes", err);
}

/* Goes down to the next child of the deepest open node, or closes that node. */
static bool step(graph_walk *walk, ag_error *err) {
    open_node *top = &walk->stack[walk->depth - 1];
    ag_s72_node *node = &walk->document->nodes[top->node];
    const ag_json reference = top->next_child;
    if (!ag_json_exists(reference)) {
        walk->is_open[top->node] = false;
        walk->depth--;
        walk->document->children_first[walk->closed_count++] = top->node;
        return measure(walk->document, node, err) || ag_s72_blame(node->object, err);
    }
    top->next_child = ag_json_next(reference);
    ag_s72_object *child = ag_s72_resolve(walk->document, reference, AG_S72_NODE, err);
    if (!child)
        return ag_s72_blame(node->object, err);
    if (child->reached && walk->is_open[child->index])
        return ag_json_fail(reference, err,
                            "the graph has a cycle: \"%s\" is both above \"%s\" and its child", child->name,
                            node->object->name);
    if (!child->reached && !open_object(walk, child, err))
        return false;
    node->children[node->child_count++] = child->index;
    return true;
}

static ag_s72_object *find_scene(ag_s72_document *document) {
    static const char *const keys[] = {"type", "name", "roots"};
    ag_s72_object *scene = NULL;
    for (ag_s72_object *object = document->objects; object < document->objects + document->object_count;
         object++) {
        if (object->type == AG_S72_SCENE && scene)
            ag_json_warn(object->json, "only the first SCENE is used");
        else if (object->type == AG_S72_SCENE)
            scene = object;
    }
    if (scene)
        ag_json_warn_unknown_keys(scene->json, keys, AG_COUNT_OF(keys));
    return scene;
}

bool ag_s72_read_graph(ag_s72_document *document, ag_error *err) {
    ag_s72_object *scene = find_scene(document);
    if (!scene)
        return ag_fail(err, document->path, "the file has no object of type SCENE");
    const size_t most = (size_t)document->counts[AG_S72_NODE] + 1;
    graph_walk walk = {.document = document,
                       .stack = calloc(most, sizeof(open_node)),
                       .is_open = calloc(most, sizeof(bool))};
    bool ok = walk.stack && walk.is_open ? open_object(&walk, scene, err)
                                         : ag_fail_out_of_memory(err, document->path);
    while (ok && walk.depth > 0)
        ok = step(&walk, err);
    free(walk.stack);
    free(walk.is_open);
    return ok;
}
