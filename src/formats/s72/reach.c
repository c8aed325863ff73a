/* A box around each subtree would grow with every rotation above it. So each hands up a few of its real
 * points instead: the outermost along each axis. */
#include "formats/s72/reach.h"

#include "scene/bounds.h"

#include <stdlib.h>

enum { FEW_INSTANCES = 1 << 16, DIRECTIONS = 6 };

typedef struct outermost {
    ag_vec3 points[DIRECTIONS];
    bool has_points;
} outermost;

static float distance_along(ag_vec3 point, int direction) {
    const float coordinates[] = {point.x, point.y, point.z};
    return direction % 2 ? -coordinates[direction / 2] : coordinates[direction / 2];
}

/* Flattening skips what overflows. */
static void include(outermost *all, const ag_dtransform *local, ag_vec3 own) {
    const ag_vec3 point = ag_narrow(ag_dtransform_point(local, ag_widen(own)));
    if (!ag_is_finite(point))
        return;
    for (int i = 0; i < DIRECTIONS; i++)
        if (!all->has_points || distance_along(point, i) > distance_along(all->points[i], i))
            all->points[i] = point;
    all->has_points = true;
}

/* In the space of the node's parent. */
static outermost outermost_of(const ag_s72_node *node, const ag_dtransform *local, const ag_box *boxes,
                              const outermost *of_nodes) {
    outermost all = {0};
    if (ag_dtransform_determinant(local) == 0.0)
        return all;
    for (int corner = 0; node->mesh != AG_S72_NONE && corner < 8; corner++)
        include(&all, local, ag_box_corner(boxes[node->mesh], corner));
    for (uint32_t i = 0; i < node->child_count; i++) {
        const outermost *child = &of_nodes[node->children[i]];
        for (int k = 0; child->has_points && k < DIRECTIONS; k++)
            include(&all, local, child->points[k]);
    }
    return all;
}

static ag_box find_bounds(const ag_s72_document *document, const ag_dtransform *locals, const ag_box *boxes,
                          outermost *of_nodes) {
    for (uint32_t i = 0; i < document->node_count; i++) {
        const uint32_t node = document->children_first[i];
        of_nodes[node] = outermost_of(&document->nodes[node], &locals[node], boxes, of_nodes);
    }
    ag_box bounds = ag_box_empty();
    for (int i = 0; of_nodes[0].has_points && i < DIRECTIONS; i++)
        bounds = ag_box_include(bounds, of_nodes[0].points[i]);
    return bounds;
}

bool ag_s72_check_reach(const ag_s72_document *document, const ag_dtransform *locals, ag_error *err) {
    if (document->nodes[0].size.instances <= FEW_INSTANCES)
        return true;
    ag_box *boxes = ag_bounds_of_meshes(document->meshes, document->mesh_count);
    outermost *of_nodes = calloc(document->node_count, sizeof *of_nodes);
    const bool is_within = boxes && of_nodes ? ag_check_reach(find_bounds(document, locals, boxes, of_nodes),
                                                              document->path, err)
                                             : ag_fail_out_of_memory(err, document->path);
    free(boxes);
    free(of_nodes);
    return is_within;
}
