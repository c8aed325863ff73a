/* KHR_lights_punctual. */
#ifndef AG_FORMATS_GLTF_LIGHT_H
#define AG_FORMATS_GLTF_LIGHT_H

#include "formats/gltf/frame.h"

/* Fills the document's light with all but its place. */
bool ag_gltf_read_light(ag_gltf_document *document, uint32_t index, ag_error *err);

bool ag_gltf_place_lights(const ag_gltf_frame *frame, ag_builder *builder, ag_error *err);

#endif
