/* Finding the pairs of boxes that meet. A tree's nodes are split only when a search has to look inside. */
#ifndef AG_GEOMETRY_CONTACTS_BOX_TREE_H
#define AG_GEOMETRY_CONTACTS_BOX_TREE_H

#include "base/transform.h"

#include <stddef.h>

#define AG_NO_CLIQUE UINT32_C(0)

typedef struct ag_box_item {
    ag_box box;
    uint32_t index;       /* The caller's. */
    uint32_t clique : 31; /* Two items of one clique are no pair, unless they are in different trees. */
    uint32_t marked : 1;
} ag_box_item;

typedef struct ag_box_tree { /* Fill the first two fields, and zero the rest. The items will be reordered. */
    ag_box_item *items;
    uint32_t item_count;
    struct ag_box_node *nodes;
    size_t node_count, node_capacity;
} ag_box_tree;

typedef struct ag_placed_tree {
    ag_box_tree *tree;
    const ag_transform *to_world; /* NULL: the identity. */
} ag_placed_tree;

typedef struct ag_pair_search {
    void (*visit)(struct ag_pair_search *search, const ag_box_item *a, const ag_box_item *b);
    void *user;
    bool needs_mark;    /* Only pairs with a marked item are wanted. */
    int64_t steps_left; /* The search stops below 0. `visit` may change it. */
    bool out_of_memory;
} ag_pair_search;

void ag_pairs_within(ag_pair_search *search, ag_box_tree *tree);
/* A pair's first item is from `a`. The two may be one tree in two places. */
void ag_pairs_between(ag_pair_search *search, ag_placed_tree a, ag_placed_tree b);

/* A box around the moved box, with room for the rounding of the map. */
ag_box ag_box_moved(const ag_transform *to_world, ag_box box);

/* Frees the nodes, which must be done after changing an item. The tree can be searched again. */
void ag_box_tree_clear(ag_box_tree *tree);

#endif
