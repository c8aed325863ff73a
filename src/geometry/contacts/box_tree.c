#include "geometry/contacts/box_tree.h"

#include "base/memory.h"

#include <stdlib.h>

enum {
    LEAF_ITEMS = 4,
    MAX_UNEVEN_DEPTH = 48 /* Deeper nodes are halved, which bounds the time and the recursion. */
};

typedef struct ag_box_node {
    ag_box box, centres; /* The centres are doubled. */
    float smallest, largest;
    uint32_t first, count;
    uint32_t children; /* The first of two; 0 until it is split. */
    uint32_t clique;   /* Of all its items, or none. */
    uint16_t depth;
    bool marked; /* Some item is. */
} node;

static float size_of(ag_box box) {
    const ag_vec3 extent = ag_sub(box.high, box.low);
    return extent.x + extent.y + extent.z;
}

static node node_over(const ag_box_tree *tree, uint32_t first, uint32_t count, uint32_t depth) {
    node made = {ag_box_empty(),  ag_box_empty(), INFINITY, 0.0f, first, count, 0, tree->items[first].clique,
                 (uint16_t)depth, false};
    for (const ag_box_item *item = &tree->items[first]; item < &tree->items[first + count]; item++) {
        made.box = ag_box_union(made.box, item->box);
        made.centres = ag_box_include(made.centres, ag_add(item->box.low, item->box.high));
        made.smallest = ag_min(made.smallest, size_of(item->box));
        made.largest = ag_max(made.largest, size_of(item->box));
        made.clique = item->clique == made.clique ? made.clique : AG_NO_CLIQUE;
        made.marked |= item->marked;
    }
    return made;
}

/* An item goes to the second child if by_low . low + by_high . high is above the threshold. */
typedef struct cut {
    ag_vec3 by_low, by_high;
    float threshold;
} cut;

/* Large items are first parted from small ones, whose boxes they would swell. */
static cut cut_for(const node *parent) {
    if (parent->largest > 0.25f * size_of(parent->box) && parent->largest > 64.0f * parent->smallest)
        return (cut){{-1.0f, -1.0f, -1.0f}, {1.0f, 1.0f, 1.0f}, parent->largest / 8.0f};
    const ag_vec3 spread = ag_sub(parent->centres.high, parent->centres.low);
    const int longest = spread.x >= ag_max(spread.y, spread.z) ? 0 : spread.y >= spread.z ? 1 : 2;
    const ag_vec3 axis = {longest == 0, longest == 1, longest == 2};
    return (cut){axis, axis, ag_dot(axis, ag_box_centre(parent->centres))};
}

static bool goes_second(const cut *by, const ag_box_item *item) {
    return ag_dot(by->by_low, item->box.low) + ag_dot(by->by_high, item->box.high) > by->threshold;
}

/* Returns the number of items in the first child. */
static uint32_t partition(ag_box_item *items, const node *parent) {
    const cut by = cut_for(parent);
    uint32_t low = 0, high = parent->depth < MAX_UNEVEN_DEPTH ? parent->count : 0;
    while (low < high) {
        if (!goes_second(&by, &items[low])) {
            low++;
        } else if (goes_second(&by, &items[high - 1])) {
            high--;
        } else {
            const ag_box_item second = items[low];
            items[low] = items[high - 1];
            items[high - 1] = second;
        }
    }
    return low == 0 || low == parent->count ? parent->count / 2 : low;
}

static bool make_room(ag_pair_search *search, ag_box_tree *tree) {
    if (ag_reserve(&tree->nodes, &tree->node_capacity, tree->node_count + 2, sizeof *tree->nodes))
        return true;
    search->out_of_memory = true;
    search->steps_left = -1;
    return false;
}

static bool has_root(ag_pair_search *search, ag_box_tree *tree) {
    if (tree->node_count == 0 && tree->item_count > 0 && make_room(search, tree))
        tree->nodes[tree->node_count++] = node_over(tree, 0, tree->item_count, 0);
    return tree->node_count > 0;
}

/* 0 when memory runs out. It may move the nodes. */
static uint32_t children_of(ag_pair_search *search, ag_box_tree *tree, uint32_t index) {
    if (tree->nodes[index].children == 0 && make_room(search, tree)) {
        node *parent = &tree->nodes[index];
        const uint32_t first = parent->first, count = partition(&tree->items[first], parent);
        parent->children = (uint32_t)tree->node_count;
        tree->nodes[tree->node_count++] = node_over(tree, first, count, parent->depth + 1u);
        tree->nodes[tree->node_count++] =
            node_over(tree, first + count, parent->count - count, parent->depth + 1u);
    }
    return tree->nodes[index].children;
}

/* Arvo 1990, "Transforming Axis-Aligned Bounding Boxes". */
ag_box ag_box_moved(const ag_transform *to_world, ag_box box) {
    const ag_vec3 centre = ag_box_centre(box), half = ag_sub(box.high, centre);
    float low[3], high[3];
    for (int row = 0; row < 3; row++) {
        const float *m = to_world->m[row];
        const float middle = m[0] * centre.x + m[1] * centre.y + m[2] * centre.z + m[3];
        const float reach =
            fabsf(m[0]) * half.x + fabsf(m[1]) * half.y + fabsf(m[2]) * half.z +
            0x1p-19f * (fabsf(to_world->m[0][3]) + fabsf(to_world->m[1][3]) + fabsf(to_world->m[2][3]));
        low[row] = middle - reach;
        high[row] = middle + reach;
    }
    return (ag_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}

static ag_box in_world(const ag_placed_tree *placed, ag_box box) {
    return placed->to_world ? ag_box_moved(placed->to_world, box) : box;
}

static bool meet(ag_box a, ag_box b) {
    return (a.low.x <= b.high.x) & (b.low.x <= a.high.x) & (a.low.y <= b.high.y) & (b.low.y <= a.high.y) &
           (a.low.z <= b.high.z) & (b.low.z <= a.high.z);
}

typedef struct walk {
    ag_pair_search *search;
    ag_placed_tree trees[2];
    bool within;
} walk;

static bool is_wanted(const walk *self, uint32_t clique, uint32_t other_clique, bool marked) {
    return (marked || !self->search->needs_mark) &&
           !(self->within && clique == other_clique && clique != AG_NO_CLIQUE);
}

static void pair_leaves(const walk *self, const node *a, const node *b) {
    const ag_box_item *ours = &self->trees[0].tree->items[a->first];
    const ag_box_item *theirs = &self->trees[1].tree->items[b->first];
    const uint32_t our_count = a->count, their_count = b->count;
    ag_box boxes[LEAF_ITEMS];
    for (uint32_t j = 0; j < their_count; j++)
        boxes[j] = in_world(&self->trees[1], theirs[j].box);
    for (uint32_t i = 0; i < our_count; i++) {
        const ag_box box = in_world(&self->trees[0], ours[i].box);
        for (uint32_t j = self->within && ours == theirs ? i + 1 : 0; j < their_count; j++)
            if (meet(box, boxes[j]) &&
                is_wanted(self, ours[i].clique, theirs[j].clique, ours[i].marked | theirs[j].marked) &&
                --self->search->steps_left >= 0)
                self->search->visit(self->search, &ours[i], &theirs[j]);
    }
}

typedef struct placed_node {
    uint32_t index;
    ag_box box;
} placed_node;

static placed_node node_at(const ag_placed_tree *placed, uint32_t index) {
    return (placed_node){index, in_world(placed, placed->tree->nodes[index].box)};
}

static void pair_nodes(const walk *self, const placed_node *ours, const placed_node *theirs) {
    const node *a = &self->trees[0].tree->nodes[ours->index], *b = &self->trees[1].tree->nodes[theirs->index];
    if (--self->search->steps_left < 0 || !meet(ours->box, theirs->box) ||
        !is_wanted(self, a->clique, b->clique, a->marked | b->marked))
        return;
    if (a->count <= LEAF_ITEMS && b->count <= LEAF_ITEMS) {
        pair_leaves(self, a, b);
        return;
    }
    const bool splits_ours =
        b->count <= LEAF_ITEMS || (a->count > LEAF_ITEMS && size_of(ours->box) >= size_of(theirs->box));
    const ag_placed_tree *split = &self->trees[splits_ours ? 0 : 1];
    const uint32_t first = children_of(self->search, split->tree, (splits_ours ? ours : theirs)->index);
    const placed_node children[2] = {node_at(split, first), node_at(split, first ? first + 1 : 0)};
    const bool with_itself = self->within && ours->index == theirs->index;
    for (const placed_node *child = children; child < children + 2; child++)
        pair_nodes(self, splits_ours ? child : ours, splits_ours && !with_itself ? theirs : child);
    if (with_itself)
        pair_nodes(self, &children[0], &children[1]);
}

static void pair_roots(const walk *self) {
    if (!has_root(self->search, self->trees[0].tree) || !has_root(self->search, self->trees[1].tree))
        return;
    const placed_node ours = node_at(&self->trees[0], 0), theirs = node_at(&self->trees[1], 0);
    pair_nodes(self, &ours, &theirs);
}

void ag_pairs_within(ag_pair_search *search, ag_box_tree *tree) {
    pair_roots(&(walk){search, {{tree, NULL}, {tree, NULL}}, true});
}

void ag_pairs_between(ag_pair_search *search, ag_placed_tree a, ag_placed_tree b) {
    pair_roots(&(walk){search, {a, b}, false});
}

void ag_box_tree_clear(ag_box_tree *tree) {
    free(tree->nodes);
    *tree = (ag_box_tree){.items = tree->items, .item_count = tree->item_count};
}
