/* Buffers, and the views that cut them up. Each is read, checked and decompressed when it is first needed. */
#ifndef AG_FORMATS_GLTF_BUFFERS_H
#define AG_FORMATS_GLTF_BUFFERS_H

#include "formats/gltf/document.h"

bool ag_gltf_read_view(ag_gltf_document *document, uint32_t index, ag_gltf_span *out, ag_error *err);

/* Zeroed room for data that is larger than what the file stores of it, within a limit for the whole file. */
uint8_t *ag_gltf_expand(ag_gltf_document *document, ag_json place, uint64_t size, ag_error *err);

#endif
