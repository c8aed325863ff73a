/* Using the light tree, which must not be empty. */
#ifndef AG_LIGHTS_TREE_WALK_H
#define AG_LIGHTS_TREE_WALK_H

#include "lights/lights.h"
#include "lights/tree.h"

/* A source that can light a receiver counts as at least this far above its horizon: a shading normal or a
 * glossy lobe can make grazing light matter. */
#define AG_GRAZING_COSINE 0.03f

typedef struct ag_tree_weights { /* Estimates of the irradiance from each child of a node. */
    vfloat of_child[AG_TREE_WIDTH];
    vfloat total;
    uint32_t count;
} ag_tree_weights;

typedef struct ag_choice {
    vuint source;
    vfloat probability; /* 0 if nothing was chosen. */
    vfloat u;           /* What is left of the random number, stretched to [0, 1) again. */
} ag_choice;

void ag_tree_weigh_root(const ag_light_tree *tree, const ag_receiver *receiver, ag_tree_weights *root);

ag_choice ag_tree_choose(const ag_light_tree *tree, const ag_receiver *receiver, const ag_tree_weights *root,
                         vfloat u, vmask active);
vfloat ag_tree_probability(const ag_light_tree *tree, const ag_receiver *receiver,
                           const ag_tree_weights *root, vuint source, vmask active);

typedef struct ag_phantom_search {
    vvec3 origin, direction;
    vfloat distance;
    void (*visit)(void *user, uint32_t source, vmask lanes);
    void *user;
} ag_phantom_search;

/* Visits, in the tree's order, the phantoms whose boxes the rays cross. */
void ag_tree_find_phantoms(const ag_light_tree *tree, const ag_phantom_search *search, vmask active);

#endif
