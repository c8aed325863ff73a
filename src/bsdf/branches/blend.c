/* The weighted sum of two nodes. */
#include "bsdf/core/class.h"

static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    ag_node_weight first = weight, second = weight;
    first.factor *= node->factors[0];
    second.factor *= node->factors[1];
    return ag_flatten(state, node->children[0], first) && ag_flatten(state, node->children[1], second);
}

const ag_bsdf_class ag_blend_class = {.flatten = flatten};
