/* The Attribute directive, which sets parameters for the directives of one kind that follow it. */
#ifndef AG_FORMATS_PBRT_STATE_ATTRIBUTES_H
#define AG_FORMATS_PBRT_STATE_ATTRIBUTES_H

#include "formats/pbrt/core/parameters.h"

enum { AG_PBRT_ATTRIBUTE_TARGETS = 5 };

typedef struct ag_pbrt_attributes { /* {0} has none. Copies stay as they are. */
    const ag_pbrt_fallback *lists[AG_PBRT_ATTRIBUTE_TARGETS];
} ag_pbrt_attributes;

bool ag_pbrt_set_attributes(ag_pbrt_attributes *attributes, ag_pbrt_params *params);
const ag_pbrt_fallback *ag_pbrt_fallbacks_for(const ag_pbrt_attributes *attributes,
                                              ag_pbrt_directive directive);

#endif
