#include "integrators/guiding/field.h"

#include "base/memory.h"

#include <stdlib.h>

bool ag_guiding_field_start(ag_guiding_field *field) {
    *field = (ag_guiding_field){calloc((size_t)2 * AG_MAX_GUIDING_LEAVES, sizeof *field->nodes),
                                calloc(AG_MAX_GUIDING_LEAVES, sizeof *field->leaves), AG_GUIDING_ROOTS,
                                AG_GUIDING_ROOTS};
    if (!field->nodes || !field->leaves)
        return false;
    for (uint32_t root = 0; root < AG_GUIDING_ROOTS; root++) {
        field->nodes[root] = (ag_guiding_node){.axis = AG_NO_AXIS, .index = root};
        for (int i = 0; i < AG_GUIDING_LOBES; i++)
            field->leaves[root].lobes[i] = (ag_guiding_lobe){.axis.z = 1.0f, .ss = 1.0f, .tt = 1.0f};
    }
    return true;
}

void ag_guiding_field_free(ag_guiding_field *field) {
    free(field->nodes);
    free(field->leaves);
}

void ag_guiding_field_split(ag_guiding_field *field, uint32_t node, uint32_t axis, float split) {
    const uint32_t leaf = field->nodes[node].index;
    field->nodes[node] = (ag_guiding_node){.split = split, .axis = axis, .index = field->node_count};
    field->nodes[field->node_count++] = (ag_guiding_node){.axis = AG_NO_AXIS, .index = leaf};
    field->nodes[field->node_count++] = (ag_guiding_node){.axis = AG_NO_AXIS, .index = field->leaf_count};
    field->leaves[field->leaf_count++] = field->leaves[leaf];
}

static bool is_within(float value, float low, float high) {
    return value >= low && value <= high;
}

static bool lobe_is_valid(const ag_guiding_lobe *lobe) {
    return is_within(ag_length(lobe->axis), 0.9999f, 1.0001f) && is_within(lobe->weight, 0.0f, 1.0f) &&
           ag_is_finite(lobe->slope_s) && ag_is_finite(lobe->slope_t) &&
           isfinite(lobe->mean_s + lobe->mean_t) && is_within(lobe->ss, 0.1f, 1e5f) &&
           is_within(lobe->tt, 0.1f, 1e5f) && is_within(lobe->ts, -1e5f, 1e5f);
}

static bool leaf_is_valid(const ag_guiding_leaf *leaf) {
    float total = 0.0f;
    for (int i = 0; i < AG_GUIDING_LOBES; i++) {
        if (!lobe_is_valid(&leaf->lobes[i]))
            return false;
        total += leaf->lobes[i].weight;
    }
    const ag_guiding_worth *worth = &leaf->worth;
    return (leaf->share == 0.0f || is_within(total, 0.9999f, 1.0001f)) &&
           is_within(leaf->share, 0.0f, AG_MAX_GUIDED_SHARE) && ag_is_finite(leaf->centre) &&
           isfinite(leaf->inverse_size) && worth->connecting >= 0.0f && worth->scattering >= 0.0f &&
           worth->splitting >= 0.0f;
}

bool ag_guiding_field_is_valid(const ag_guiding_field *field) {
    for (uint32_t i = 0; i < field->node_count; i++) {
        const ag_guiding_node *node = &field->nodes[i];
        if (node->axis == AG_NO_AXIS
                ? node->index >= field->leaf_count
                : node->axis > AG_NO_AXIS || node->index <= i || node->index >= field->node_count - 1)
            return false;
    }
    for (uint32_t i = 0; i < field->leaf_count; i++)
        if (!leaf_is_valid(&field->leaves[i]))
            return false;
    return field->node_count >= AG_GUIDING_ROOTS;
}
