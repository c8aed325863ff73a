/* The items of a scene builder as a format, so that they take the same way to a render as a file's. */
#ifndef AG_FORMATS_BUILT_DOCUMENT_H
#define AG_FORMATS_BUILT_DOCUMENT_H

#include "formats/format.h"

#include <argali/builder.h>

/* It has no files to recognise or open. */
extern const ag_format ag_format_built;

/* A document of the items so far, which later ones do not change. NULL when memory runs out. */
void *ag_built_open(ag_scene_builder *source, const ag_notes *notes);

const char *ag_built_name(const ag_scene_builder *source);

#endif
