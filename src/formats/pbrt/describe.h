/* From a parsed pbrt scene to a description. */
#ifndef AG_FORMATS_PBRT_DESCRIBE_H
#define AG_FORMATS_PBRT_DESCRIBE_H

#include "formats/pbrt/core/loader.h"

/* `err` is not NULL. */
bool ag_pbrt_describe(ag_pbrt_document *document, uint32_t threads, ag_builder *builder, ag_error *err);

#endif
