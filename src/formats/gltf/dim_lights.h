/* Many writers take 1 lux to stand beside an emission of 1, where Blender takes 683. Their lights come out
 * nearly black, which must not pass without a word. */
#ifndef AG_FORMATS_GLTF_DIM_LIGHTS_H
#define AG_FORMATS_GLTF_DIM_LIGHTS_H

#include "scene/builder.h"

/* For a description that has all its shapes and lights. If nothing lights it well, this warns; and a model
 * that neither the file nor the user has staged gets the default sky as well. */
bool ag_gltf_check_brightness(ag_builder *builder, ag_error *err);

#endif
