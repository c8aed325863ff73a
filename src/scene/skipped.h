/* A picture of nothing must not pass for the scene that the file meant. */
#ifndef AG_SCENE_SKIPPED_H
#define AG_SCENE_SKIPPED_H

#include "scene/description.h"

/* For a loader that has skipped a shape: fails unless some instance has a shape with an area. */
bool ag_check_that_shapes_remain(const ag_description *description, ag_error *err);

/* Faces with no area are as good as skipped, so this fails too if the instances have no others. */
bool ag_check_shapes(const ag_description *description, ag_error *err);

#endif
