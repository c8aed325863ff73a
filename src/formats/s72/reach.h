/* Refusing a graph that reaches too far, before its many instances are made. */
#ifndef AG_FORMATS_S72_REACH_H
#define AG_FORMATS_S72_REACH_H

#include "base/dtransform.h"
#include "formats/s72/document.h"

/* Takes one pass over the nodes, whose own transforms are `locals`. It may pass a graph that is just beyond
 * the limit, or is small; those are refused once they are flattened. */
bool ag_s72_check_reach(const ag_s72_document *document, const ag_dtransform *locals, ag_error *err);

#endif
