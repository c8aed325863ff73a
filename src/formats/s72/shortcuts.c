#include "formats/s72/shortcuts.h"

#include <stdlib.h>

enum { FEW_VISITS = 1 << 22, VISITS_PER_ITEM = 8 };

bool ag_s72_needs_shortcuts(const ag_s72_document *document) {
    const ag_s72_size size = document->nodes[0].size;
    return size.nodes > FEW_VISITS &&
           size.nodes > VISITS_PER_ITEM * (size.instances + size.lights + document->node_count);
}

static ag_s72_shortcut shortcut_of(const ag_s72_node *node, uint32_t index, const ag_dtransform *local,
                                   const ag_s72_shortcut *shortcuts) {
    if (ag_dtransform_determinant(local) == 0.0)
        return (ag_s72_shortcut){.node = AG_S72_NONE};
    const ag_s72_shortcut *onward = NULL;
    uint32_t ways = 0;
    for (uint32_t i = 0; i < node->child_count; i++)
        if (shortcuts[node->children[i]].node != AG_S72_NONE) {
            onward = &shortcuts[node->children[i]];
            ways++;
        }
    if (node->mesh != AG_S72_NONE || node->light != AG_S72_NONE || ways > 1)
        return (ag_s72_shortcut){index, *local};
    return onward ? (ag_s72_shortcut){onward->node, ag_dtransform_compose(local, &onward->transform)}
                  : (ag_s72_shortcut){.node = AG_S72_NONE};
}

ag_s72_shortcut *ag_s72_find_shortcuts(const ag_s72_document *document, const ag_dtransform *locals) {
    ag_s72_shortcut *shortcuts = calloc(document->node_count, sizeof *shortcuts);
    for (uint32_t i = 0; shortcuts && i < document->node_count; i++) {
        const uint32_t node = document->children_first[i];
        shortcuts[node] = shortcut_of(&document->nodes[node], node, &locals[node], shortcuts);
    }
    return shortcuts;
}
