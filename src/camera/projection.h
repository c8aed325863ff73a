/* A camera both ways: rays out through the film, and connections in from points of the scene. */
#ifndef AG_CAMERA_PROJECTION_H
#define AG_CAMERA_PROJECTION_H

#include "camera/camera.h"
#include "scene/rays.h"

/* `lens` is in [0, 1)^2. Returns the lanes that are not behind the letterbox. */
vmask ag_camera_rays(const ag_camera *camera, vvec2 film, vvec2 lens, ag_rays *out);

/* How densely rays that are spread one to a pixel cross the area perpendicular to them, at `distance`. */
vfloat ag_camera_density(const ag_camera *camera, const vvec3 *direction, vfloat distance);

typedef struct ag_camera_sample {
    vmask valid; /* The point is within the clipping planes and the letterbox. */
    vvec2 film;
    vvec3 lens_point;
    vvec3 direction; /* From the lens to the point. */
    vfloat distance;
    vfloat near; /* Along `direction`: where the near plane lies. */
} ag_camera_sample;

void ag_camera_connect(const ag_camera *camera, const vvec3 *point, vvec2 lens, ag_camera_sample *out);

/* A panorama's film goes on beyond its edges. Gives the position within them that sees the same. */
vvec2 ag_camera_wrap(const ag_camera *camera, vvec2 film);

#endif
