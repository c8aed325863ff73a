/* A trained guide as bytes, for checkpoints: a head, then the nodes, the leaves and the blocks' inverse
 * levels, all as they lie in memory. It is only a cache, so one of another layout or byte order is refused,
 * and training runs again. */
#include "integrators/guiding/guide.h"

#include <stdlib.h>
#include <string.h>

#define TAG (UINT32_C(0x47440000) + (uint32_t)sizeof(ag_guiding_leaf))

typedef struct head {
    uint32_t tag, node_count, leaf_count, block_count;
    float efficiency;
} head;

typedef struct sizes {
    size_t nodes, leaves, blocks, all;
} sizes;

static sizes sizes_of(const head *counts) {
    sizes of = {counts->node_count * sizeof(ag_guiding_node), counts->leaf_count * sizeof(ag_guiding_leaf),
                counts->block_count * sizeof(float), 0};
    of.all = sizeof *counts + of.nodes + of.leaves + of.blocks;
    return of;
}

void *ag_guide_save(const ag_guide *guide, size_t *size) {
    const head counts = {TAG, guide->field.node_count, guide->field.leaf_count,
                         ag_block_count(&guide->pixels), guide->efficiency};
    const sizes of = sizes_of(&counts);
    char *bytes = malloc(of.all);
    if (!bytes)
        return NULL;
    memcpy(bytes, &counts, sizeof counts);
    memcpy(bytes + sizeof counts, guide->field.nodes, of.nodes);
    memcpy(bytes + sizeof counts + of.nodes, guide->field.leaves, of.leaves);
    memcpy(bytes + of.all - of.blocks, guide->pixels.inverse_levels, of.blocks);
    *size = of.all;
    return bytes;
}

bool ag_guide_load(ag_guide *guide, const void *bytes, size_t size) {
    head counts;
    if (size < sizeof counts)
        return false;
    memcpy(&counts, bytes, sizeof counts);
    const sizes of = sizes_of(&counts);
    if (counts.tag != TAG || of.all != size || counts.block_count != ag_block_count(&guide->pixels) ||
        counts.leaf_count > AG_MAX_GUIDING_LEAVES || counts.node_count > 2 * AG_MAX_GUIDING_LEAVES)
        return false;
    const char *body = (const char *)bytes + sizeof counts;
    ag_guiding_field field;
    const bool has_room = ag_guiding_field_start(&field);
    if (has_room) {
        field.node_count = counts.node_count;
        field.leaf_count = counts.leaf_count;
        memcpy(field.nodes, body, of.nodes);
        memcpy(field.leaves, body + of.nodes, of.leaves);
    }
    const bool valid = has_room && ag_guiding_field_is_valid(&field);
    ag_guiding_field_free(valid ? &guide->field : &field);
    if (!valid)
        return false;
    guide->field = field;
    memcpy(guide->pixels.inverse_levels, body + of.nodes + of.leaves, of.blocks); /* Any values are safe. */
    guide->efficiency = counts.efficiency;
    guide->stage = ag_guiding_training_end(guide->task);
    return true;
}
