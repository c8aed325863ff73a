/* A wide tree over the local sources, which chooses among them by an estimate of their light at a receiver.
 * The idea is that of Conty Estevez and Kulla 2018, "Importance Sampling of Many Lights with Adaptive Tree
 * Splitting". The bounds here are linear in the receiver's position, so they need no trigonometry. */
#ifndef AG_LIGHTS_TREE_H
#define AG_LIGHTS_TREE_H

#include "base/vec.h"

#include <stdint.h>

enum { AG_TREE_WIDTH = 16 };

#define AG_TREE_LEAF 0x80000000u /* Marks a child that is a source. */

/* What the tree knows of a source. Its intensity in the direction w from `anchor` is roughly proportional
 * to the lobe clamp(axis . w + bias, 0, 1), and is 0 wherever the lobe is. */
typedef struct ag_source_bound {
    ag_box box;
    ag_vec3 anchor, axis;
    float bias;
    float flux;      /* Of brightness. */
    float reach;     /* From the anchor; may be INFINITY. */
    bool is_phantom; /* Rays can meet it, though it is no surface. */
} ag_source_bound;

/* The bounds of a node's children, field by field, so that they fill lanes. Unused children are zero. */
typedef struct ag_tree_node {
    float centre[3][AG_TREE_WIDTH], extent[3][AG_TREE_WIDTH]; /* A box, by half its sides. */
    /* No light reaches the offset d from the centre unless axis . d + bias |d| + slack > 0. */
    float axis[3][AG_TREE_WIDTH], bias[AG_TREE_WIDTH], slack[AG_TREE_WIDTH];
    float intensity[AG_TREE_WIDTH];
    float
        spread_squared[AG_TREE_WIDTH]; /* Added to the squared distance, so that the estimate stays finite. */
    float reach[AG_TREE_WIDTH];        /* From the centre. */
    uint32_t children[AG_TREE_WIDTH];
    uint32_t child_count;
    uint32_t slot;     /* Its parent's index x AG_TREE_WIDTH + its place there. */
    uint32_t phantoms; /* Bit i: child i holds one. */
    uint32_t padding[13];
} ag_tree_node;

typedef struct ag_light_tree { /* {0} is empty. Node 0 is the root. */
    ag_tree_node *nodes;
    uint32_t *slots; /* Of each source. */
} ag_light_tree;

/* False if memory runs out. */
bool ag_light_tree_build(ag_light_tree *tree, const ag_source_bound *bounds, uint32_t count);
void ag_light_tree_free(ag_light_tree *tree);

#endif
