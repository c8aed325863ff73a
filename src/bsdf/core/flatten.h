/* Turning one material's tree of nodes into a list of lobes. Private to src/bsdf. */
#ifndef AG_BSDF_CORE_FLATTEN_H
#define AG_BSDF_CORE_FLATTEN_H

#include "bsdf/core/records.h"

#define AG_MAX_ETA 1e3f /* Keeps squares and reciprocals of indices far from overflow. */

typedef struct ag_flattening {
    ag_materials *materials;
    const ag_material *material;
    const char *file;
    const ag_notes *notes;
    ag_error *err;
    ag_lobe_record lobes[AG_MAX_BSDF_LEAVES];
    bool continues_group[AG_MAX_BSDF_LEAVES]; /* The lobe must stay right after the one before it. */
    uint32_t lobe_count;
} ag_flattening;

typedef struct ag_node_weight { /* What the nodes on the way from the root multiply a node by. */
    float factor;
    bool under_fresnel;
    ag_fresnel_step last_step;
    uint32_t mask;
} ag_node_weight;

/* An index of refraction over that in front of the material. */
static inline float ag_relative_ior(const ag_material *material, float ior) {
    return ag_clamp(ior / material->outside.ior, 1.0f / AG_MAX_ETA, AG_MAX_ETA);
}

/* A lobe whose colour is `factor`, with the node's fields that `uses` names in AG_USES_ bits. */
ag_lobe_record ag_make_lobe(const ag_flattening *state, ag_bsdf_kind kind, const ag_bsdf_node *node,
                            uint32_t uses, float factor);

/* These fill state->err on failure. A lobe's colour must hold the weight's factor already. */
bool ag_flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight); /* Accepts NULL. */
bool ag_add_lobe(ag_flattening *state, ag_node_weight weight, ag_lobe_record lobe); /* Drops a black one. */
bool ag_store_inputs(ag_flattening *state, ag_input_list inputs, uint32_t *first_input);
/* At each point, the read_inputs of `kind` will complete the lobes from these inputs. */
bool ag_add_lobe_group(ag_flattening *state, ag_node_weight weight, const ag_lobe_record *lobes,
                       uint32_t count, ag_bsdf_kind kind, ag_input_list inputs);

#endif
