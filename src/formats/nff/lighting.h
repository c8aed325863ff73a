/* NFF's lights have no unit and do not fall off. Each gets the physical strength that makes it as bright as a
 * classical ray tracer shows it, at one distance from what the camera sees. */
#ifndef AG_FORMATS_NFF_LIGHTING_H
#define AG_FORMATS_NFF_LIGHTING_H

#include "formats/nff/sight.h"

typedef struct ag_nff_lighting {
    const ag_nff_document *document;
    ag_builder *builder;      /* It has the document's fills as its materials, and a view. */
    const ag_nff_sight *seen; /* At least one point. */
    const ag_nff_sight *at;   /* That point alone, for which version 1.0.0 set the lights. */
    bool one_sided;
} ag_nff_lighting;

/* Adds `l`, `la`, `L` and the ambient term, or a lamp if a closed room has none of them. */
bool ag_nff_add_lights(const ag_nff_lighting *lighting, ag_error *err);
/* Adds `b`, and a default light if the file has none. */
bool ag_nff_add_background(const ag_nff_document *document, ag_builder *builder, ag_error *err);

#endif
