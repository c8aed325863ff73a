/* Merging the bounds of sources into one child of a tree node. */
#ifndef AG_LIGHTS_SELECTION_TREE_BOUNDS_H
#define AG_LIGHTS_SELECTION_TREE_BOUNDS_H

#include "lights/selection/tree.h"

/* `members` are indices into `bounds`; there is at least one. */
void ag_tree_bound_child(ag_tree_node *node, uint32_t child, const ag_source_bound *bounds,
                         const uint32_t *members, uint32_t member_count);

#endif
