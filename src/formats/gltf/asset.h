/* What a glTF file demands of its reader: a version, and extensions. */
#ifndef AG_FORMATS_GLTF_ASSET_H
#define AG_FORMATS_GLTF_ASSET_H

#include "formats/gltf/document.h"

bool ag_gltf_supports(const char *extension);

/* Sets the document's version. Refuses a required extension that is not read, and warns of any other. */
bool ag_gltf_check_asset(ag_gltf_document *document, ag_error *err);

#endif
