#ifndef AG_FORMATS_GLTF_CAMERA_H
#define AG_FORMATS_GLTF_CAMERA_H

#include "formats/gltf/frame.h"

/* Fills the document's camera with all but its place. Its half_width is 0 if it has no aspect ratio. */
bool ag_gltf_read_camera(ag_gltf_document *document, uint32_t index, ag_error *err);

/* Sets the view and the resolution. `name` is a camera's or its node's; NULL takes the scene's first, if any.
 */
bool ag_gltf_place_camera(const ag_gltf_frame *frame, const char *name, ag_builder *builder, ag_error *err);

#endif
