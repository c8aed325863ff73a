/* Following every path through the graph at one time, and placing what hangs on it. */
#ifndef AG_FORMATS_S72_FLATTEN_H
#define AG_FORMATS_S72_FLATTEN_H

#include "formats/format.h"
#include "formats/s72/document.h"

bool ag_s72_flatten(ag_s72_document *document, const ag_selection *selection, double time,
                    ag_builder *builder, ag_error *err);

#endif
