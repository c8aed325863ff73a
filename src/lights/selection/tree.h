/* A wide tree over the local sources, which samples them by an estimate of their light at a reference point.
 * The idea is that of Conty Estevez and Kulla 2018, "Importance Sampling of Many Lights with Adaptive Tree
 * Splitting". The bounds here are linear in the point's position, so they need no trigonometry. */
#ifndef AG_LIGHTS_SELECTION_TREE_H
#define AG_LIGHTS_SELECTION_TREE_H

#include "lights/sources.h"

enum { AG_TREE_WIDTH = 16 };

#define AG_TREE_LEAF 0x80000000u /* Marks a child that is a source. */

/* The bounds of a node's children, field by field, so that they fill lanes. Unused children are zero. */
typedef struct ag_tree_node {
    float centre[3][AG_TREE_WIDTH], extent[3][AG_TREE_WIDTH]; /* A box, by half its sides. */
    /* No light reaches the offset d from the centre unless axis . d + bias |d| + slack > 0. */
    float axis[3][AG_TREE_WIDTH], bias[AG_TREE_WIDTH], slack[AG_TREE_WIDTH];
    float intensity[AG_TREE_WIDTH];
    /* Added to the squared distance, so that the estimate stays finite. */
    float spread_squared[AG_TREE_WIDTH];
    float range[AG_TREE_WIDTH]; /* From the centre. */
    uint32_t children[AG_TREE_WIDTH];
    uint32_t child_count;
    uint32_t slot;          /* Its parent's index x AG_TREE_WIDTH + its place there. */
    uint32_t intersectable; /* Bit i: child i holds such a source. */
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
