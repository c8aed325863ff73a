/* Adding a frame's meshes, their materials and their instances. Each primitive is a mesh of the description,
 * which all nodes share that do not deform it. */
#ifndef AG_FORMATS_GLTF_INSTANCES_H
#define AG_FORMATS_GLTF_INSTANCES_H

#include "formats/gltf/frame.h"

/* Checks the limits before it builds anything. */
bool ag_gltf_place_meshes(ag_gltf_frame *frame, uint32_t threads, ag_builder *builder, ag_error *err);

#endif
