/* Builds the light tree from the top down, in O(n log n). */
#include "lights/selection/tree.h"

#include "base/memory.h"
#include "base/simd/lanes.h"
#include "lights/selection/tree_bounds.h"

#include <stdlib.h>
#include <string.h>

enum {
    BINS = 12,
    SMALL_CLUSTER = AG_TREE_WIDTH / 2, /* Cutting these further would leave nodes nearly empty. */
    DEEPEST_TUNED_LEVEL = 8            /* Below it, clusters are cut in the middle, which bounds the depth. */
};

/* x, y and z fill the first three lanes of a vfloat here, so that boxes merge in a few instructions. */
enum { POSITION, DIRECTION, FEATURES };

typedef struct item { /* What splitting needs of a source. */
    vfloat features[FEATURES];
    float weight;
    uint32_t source;
} item;

typedef struct summary {
    vfloat low[FEATURES], high[FEATURES];
    float weight;
} summary;

typedef struct cluster {
    summary whole;
    double cost;
    item *items;
    uint32_t count;
} cluster;

typedef struct pending { /* A node that waits to be filled. */
    cluster members;
    uint32_t slot, level;
} pending;

typedef struct builder {
    const ag_source_bound *bounds;
    uint32_t *slots;
    uint32_t *scratch;
    pending *queue;
    size_t queue_capacity;
    uint32_t node_count;
    ag_tree_node *nodes;
    size_t node_capacity;
} builder;

typedef struct plane { /* Sorts items into bins along one coordinate. */
    int feature, axis;
    float low, bins_per_unit;
    int first_right_bin;
    double cost;
} plane;

AG_INLINE summary summary_empty(void) {
    const vfloat far = vfloat_of(INFINITY);
    return (summary){{far, far}, {-far, -far}, 0.0f};
}

AG_INLINE summary summary_union(summary a, summary b) {
    return (summary){{vmin(a.low[POSITION], b.low[POSITION]), vmin(a.low[DIRECTION], b.low[DIRECTION])},
                     {vmax(a.high[POSITION], b.high[POSITION]), vmax(a.high[DIRECTION], b.high[DIRECTION])},
                     a.weight + b.weight};
}

AG_INLINE summary summary_of(const item *member) {
    const vfloat position = member->features[POSITION], direction = member->features[DIRECTION];
    return (summary){{position, direction}, {position, direction}, member->weight};
}

AG_INLINE double diagonal_squared(const summary *s, int feature) {
    const vfloat size = s->high[feature] - s->low[feature];
    return (double)size[0] * size[0] + (double)size[1] * size[1] + (double)size[2] * size[2];
}

/* How badly one bound would stand for these sources: it grows with their power and with their spread in
 * space and in direction. */
AG_INLINE double summary_cost(const summary *s) {
    return s->weight * diagonal_squared(s, POSITION) * (1.0 + sqrt(diagonal_squared(s, DIRECTION)));
}

static cluster cluster_of(item *items, uint32_t count) {
    summary whole = summary_empty();
    for (uint32_t i = 0; i < count; i++)
        whole = summary_union(whole, summary_of(&items[i]));
    return (cluster){whole, summary_cost(&whole), items, count};
}

AG_INLINE int bin_of(const plane *cut, const item *member) {
    return (int)ag_clamp((member->features[cut->feature][cut->axis] - cut->low) * cut->bins_per_unit, 0.0f,
                         BINS - 1);
}

/* The cheapest cut across the longest side of the positions or of the directions. Its cost is INFINITY if
 * they are all the same. */
static plane best_plane(const cluster *members, int feature) {
    const vfloat low = members->whole.low[feature], size = members->whole.high[feature] - low;
    int axis = size[1] > size[0] ? 1 : 0;
    axis = size[2] > size[axis] ? 2 : axis;
    plane cut = {feature, axis, low[axis], BINS / size[axis], 0, INFINITY};
    if (!isfinite(cut.bins_per_unit))
        return cut;

    summary bins[BINS], right[BINS + 1];
    for (int bin = 0; bin < BINS; bin++)
        bins[bin] = summary_empty();
    for (uint32_t i = 0; i < members->count; i++) {
        summary *bin = &bins[bin_of(&cut, &members->items[i])];
        *bin = summary_union(*bin, summary_of(&members->items[i]));
    }
    right[BINS] = summary_empty();
    for (int bin = BINS - 1; bin > 0; bin--)
        right[bin] = summary_union(right[bin + 1], bins[bin]);
    summary left = summary_empty();
    for (int bin = 1; bin < BINS; bin++) {
        left = summary_union(left, bins[bin - 1]);
        if (!(bins[bin].weight > 0.0f && left.weight > 0.0f))
            continue;
        const double cost = summary_cost(&left) + summary_cost(&right[bin]);
        if (cost < cut.cost) {
            cut.cost = cost;
            cut.first_right_bin = bin;
        }
    }
    return cut;
}

/* Reorders the items and returns the size of the first part. Neither part is empty. */
static uint32_t partition(const cluster *members) {
    const plane by_position = best_plane(members, POSITION), by_direction = best_plane(members, DIRECTION);
    const plane *cut = by_direction.cost < by_position.cost ? &by_direction : &by_position;
    if (!(cut->cost < INFINITY))
        return members->count / 2;
    uint32_t left_count = 0;
    for (uint32_t i = 0; i < members->count; i++) {
        const item member = members->items[i];
        if (bin_of(cut, &member) < cut->first_right_bin) {
            members->items[i] = members->items[left_count];
            members->items[left_count++] = member;
        }
    }
    return left_count;
}

/* The part to cut next, or NULL. A small one is worth it only if all its sources fit in the node. */
static cluster *worst_part(cluster *parts, uint32_t part_count, bool tuned) {
    cluster *worst = NULL;
    double worst_cost = 0.0;
    for (uint32_t i = 0; i < part_count; i++) {
        const uint32_t count = parts[i].count;
        if (count == 1 || (count <= SMALL_CLUSTER && part_count - 1 + count > AG_TREE_WIDTH))
            continue;
        const double cost = tuned ? parts[i].cost : count;
        if (!worst || cost > worst_cost || (cost == worst_cost && count > worst->count)) {
            worst = &parts[i];
            worst_cost = cost;
        }
    }
    return worst;
}

static uint32_t split(const pending *node, cluster parts[AG_TREE_WIDTH]) {
    const bool tuned = node->level <= DEEPEST_TUNED_LEVEL;
    uint32_t part_count = 1;
    parts[0] = node->members;
    while (part_count < AG_TREE_WIDTH) {
        cluster *part = worst_part(parts, part_count, tuned);
        if (!part)
            break;
        const bool is_free = node->members.count <= AG_TREE_WIDTH && part->count <= 2;
        const uint32_t left_count = tuned && !is_free ? partition(part) : part->count / 2;
        /* Neighbours in space stay neighbours in order, so that close random numbers give close sources. */
        memmove(part + 1, part, (size_t)(parts + part_count++ - part) * sizeof *part);
        part[1] = cluster_of(part->items + left_count, part->count - left_count);
        part[0] = cluster_of(part->items, left_count);
    }
    return part_count;
}

static bool enqueue(builder *build, pending node) {
    if (!ag_reserve(&build->queue, &build->queue_capacity, build->node_count + 1, sizeof *build->queue))
        return false;
    build->queue[build->node_count++] = node;
    return true;
}

static bool fill_node(builder *build, uint32_t index) {
    if (!ag_reserve(&build->nodes, &build->node_capacity, index + 1, sizeof *build->nodes))
        return false;
    const pending self = build->queue[index];
    cluster parts[AG_TREE_WIDTH];
    ag_tree_node *node = &build->nodes[index];
    *node = (ag_tree_node){.child_count = split(&self, parts), .slot = self.slot};
    for (uint32_t child = 0; child < node->child_count; child++) {
        const cluster *part = &parts[child];
        const uint32_t slot = index * AG_TREE_WIDTH + child;
        for (uint32_t i = 0; i < part->count; i++)
            build->scratch[i] = part->items[i].source;
        ag_tree_bound_child(node, child, build->bounds, build->scratch, part->count);
        if (part->count == 1) {
            node->children[child] = AG_TREE_LEAF | part->items->source;
            build->slots[part->items->source] = slot;
            continue;
        }
        node->children[child] = build->node_count;
        if (!enqueue(build, (pending){*part, slot, self.level + 1}))
            return false;
    }
    return true;
}

/* Half of an item's weight is its share of the flux and half is the same for all, so that dim sources are
 * not heaped into deep subtrees. */
static void describe_items(const ag_source_bound *bounds, uint32_t count, item *items) {
    double flux = 0.0;
    for (uint32_t i = 0; i < count; i++)
        flux += bounds[i].flux;
    for (uint32_t i = 0; i < count; i++) {
        const ag_vec3 at = ag_box_centre(bounds[i].box), direction = ag_normalize(bounds[i].axis);
        items[i] = (item){{{at.x, at.y, at.z}, {direction.x, direction.y, direction.z}},
                          (float)(1.0 + count * (bounds[i].flux / flux)),
                          i};
    }
}

static bool fill_nodes(builder *build, item *items, uint32_t count) {
    describe_items(build->bounds, count, items);
    if (!enqueue(build, (pending){.members = cluster_of(items, count)}))
        return false;
    for (uint32_t index = 0; index < build->node_count; index++)
        if (!fill_node(build, index))
            return false;
    return true;
}

bool ag_light_tree_build(ag_light_tree *tree, const ag_source_bound *bounds, uint32_t count) {
    *tree = (ag_light_tree){0};
    if (count == 0)
        return true;
    tree->slots = calloc(count, sizeof *tree->slots);
    item *items = calloc(count, sizeof *items);
    builder build = {.bounds = bounds, .slots = tree->slots, .scratch = calloc(count, sizeof(uint32_t))};
    if (tree->slots && items && build.scratch && fill_nodes(&build, items, count)) {
        /* The nodes grew in memory that is not aligned for lanes. */
        tree->nodes = ag_alloc_aligned(build.node_count, sizeof *tree->nodes);
        for (uint32_t i = 0; tree->nodes && i < build.node_count; i++)
            tree->nodes[i] = build.nodes[i];
    }
    free(build.nodes);
    free(build.queue);
    free(build.scratch);
    free(items);
    return tree->nodes != NULL;
}

void ag_light_tree_free(ag_light_tree *tree) {
    free(tree->nodes);
    free(tree->slots);
    *tree = (ag_light_tree){0};
}
