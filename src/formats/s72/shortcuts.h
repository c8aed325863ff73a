/* Skipping long chains in a graph that names them many times over. */
#ifndef AG_FORMATS_S72_SHORTCUTS_H
#define AG_FORMATS_S72_SHORTCUTS_H

#include "base/dtransform.h"
#include "formats/s72/document.h"

/* From above a node, past all that only lead on, to the first that holds a mesh or a light or that forks
 * towards some. */
typedef struct ag_s72_shortcut {
    uint32_t node; /* AG_S72_NONE if there is no mesh or light below. */
    ag_dtransform transform;
} ag_s72_shortcut;

/* Whether following every link would take far longer than placing what is found. Shortcuts multiply in
 * another order, which may change a last bit and so a hash; other graphs do without. */
bool ag_s72_needs_shortcuts(const ag_s72_document *document);
/* One for each node, from the nodes' own transforms. The caller frees it. NULL when memory runs out. */
ag_s72_shortcut *ag_s72_find_shortcuts(const ag_s72_document *document, const ag_dtransform *locals);

#endif
