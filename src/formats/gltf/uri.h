/* Where a URI leads: to data that it holds itself, or to a local file. Nothing is ever fetched. */
#ifndef AG_FORMATS_GLTF_URI_H
#define AG_FORMATS_GLTF_URI_H

#include "formats/gltf/document.h"

typedef struct ag_gltf_source { /* One of the two is set. The document owns both. */
    ag_gltf_span bytes;
    const char *path; /* It need not exist. */
} ag_gltf_source;

bool ag_gltf_read_uri(ag_gltf_document *document, ag_json uri, ag_gltf_source *source, ag_error *err);

#endif
