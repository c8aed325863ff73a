/* Reading the nodes that the roots reach, and measuring what they flatten to before anything is flattened. */
#ifndef AG_FORMATS_S72_GRAPH_H
#define AG_FORMATS_S72_GRAPH_H

#include "formats/s72/document.h"

bool ag_s72_read_graph(ag_s72_document *document, ag_error *err);

#endif
