/* Using the light tree, which must not be empty. */
#ifndef AG_LIGHTS_SELECTION_TREE_WALK_H
#define AG_LIGHTS_SELECTION_TREE_WALK_H

#include "lights/lights.h"
#include "lights/selection/tree.h"

typedef struct ag_tree_weights { /* Estimates of the irradiance from each child of a node. */
    vfloat of_child[AG_TREE_WIDTH];
    vfloat total;
    uint32_t count;
} ag_tree_weights;

typedef struct ag_sampled_source {
    vuint source;
    vfloat pmf; /* 0 if nothing was sampled. */
    vfloat u;   /* What is left of the random number, stretched to [0, 1) again. */
} ag_sampled_source;

void ag_tree_weigh_root(const ag_light_tree *tree, const ag_light_sample_context *context,
                        ag_tree_weights *root);

ag_sampled_source ag_tree_sample(const ag_light_tree *tree, const ag_light_sample_context *context,
                                 const ag_tree_weights *root, vfloat u, vmask active);
vfloat ag_tree_pmf(const ag_light_tree *tree, const ag_light_sample_context *context,
                   const ag_tree_weights *root, vuint source, vmask active);

typedef struct ag_tree_search {
    vvec3 origin, direction;
    vfloat distance;
    void (*visit)(void *user, uint32_t source, vmask lanes);
    void *user;
} ag_tree_search;

/* Visits, in the tree's order, the intersectable sources whose boxes the rays cross. */
void ag_tree_intersect(const ag_light_tree *tree, const ag_tree_search *search, vmask active);

#endif
