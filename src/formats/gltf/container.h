/* The two forms of a glTF file: JSON text, and GLB, which holds the same text and one buffer. */
#ifndef AG_FORMATS_GLTF_CONTAINER_H
#define AG_FORMATS_GLTF_CONTAINER_H

#include "formats/gltf/document.h"

bool ag_gltf_is_binary(const uint8_t *start, size_t size);

/* Fills the document's `json`, and for a GLB its `glb` and `binary_chunk`. */
bool ag_gltf_read_container(ag_gltf_document *document, ag_error *err);

#endif
