/* Placing the camera, where the file has none or the user asks for another. */
#ifndef AG_SCENE_FRAMING_H
#define AG_SCENE_FRAMING_H

#include "scene/builder.h"

/* Around every instance, before displacement. Empty if there is none. False when memory runs out. */
bool ag_description_bounds(const ag_description *description, ag_box *bounds);

#define AG_LEAST_UP_SINE 1e-4f /* Of the angle between an up direction and the line of sight. */

/* Sets the view's axes from two unit vectors, and keeps its handedness; one without axes becomes
 * right-handed. Looking along `up`, the top of the picture is the back of the model. */
void ag_view_turn(ag_view *view, ag_vec3 forward, ag_vec3 up);

/* Adds a resolution where it is missing, and applies the builder's staging to the view. With no view, it
 * starts from one that frames the scene at that resolution, and says so. A second call does nothing. */
bool ag_builder_complete_view(ag_builder *builder, const ag_notes *notes, ag_error *err);

#endif
