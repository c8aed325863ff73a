/* In the camera's own frame x is right, y is up and z is forward. */
#include "camera/projection.h"

#include "base/simd/warp.h"

AG_INLINE vframe frame_of(const ag_view *view) {
    return (vframe){v3_of(view->right), v3_of(view->up), v3_of(view->forward)};
}

/* `centred` is in pixels from the middle of the film. */
AG_INLINE vmask within_gate(const ag_camera *camera, vvec2 centred) {
    return (vabs(centred.x) <= camera->half_gate.x) & (vabs(centred.y) <= camera->half_gate.y);
}

AG_INLINE vvec3 point_on_lens(const ag_view *view, vvec2 u) {
    if (!(view->lens_radius > 0.0f))
        return v3_zero();
    const vvec2 disc = ag_warp_to_disc(u);
    return (vvec3){disc.x * view->lens_radius, disc.y * view->lens_radius, vfloat_of(0.0f)};
}

/* A thin lens bends the ray through a point of it by that point over the focus distance. */
AG_INLINE float bend_of(const ag_view *view) {
    return view->lens_radius > 0.0f ? 1.0f / view->focus_distance : 0.0f;
}

vmask ag_camera_rays(const ag_camera *camera, vvec2 film, vvec2 lens, ag_rays *out) {
    const ag_view *view = &camera->view;
    const vframe frame = frame_of(view);
    const vvec2 centred = {film.x - 0.5f * (float)camera->width, 0.5f * (float)camera->height - film.y};
    const vvec2 plane = {centred.x * camera->pixel_size.x, centred.y * camera->pixel_size.y};
    vvec3 start = {plane.x, plane.y, vfloat_of(0.0f)};
    vvec3 heading = v3_of((ag_vec3){0.0f, 0.0f, 1.0f});
    if (view->projection == AG_PROJECTION_PERSPECTIVE) {
        start = point_on_lens(view, lens);
        heading.x = plane.x - start.x * bend_of(view);
        heading.y = plane.y - start.y * bend_of(view);
    }
    const vfloat secant = v3_length(heading);
    *out = (ag_rays){.origin = v3_add(v3_of(view->position), vframe_to_world(&frame, start)),
                     .direction = v3_scale(vframe_to_world(&frame, heading), 1.0f / secant),
                     .near = view->near * secant,
                     .far = view->far * secant};
    return within_gate(camera, centred);
}

vfloat ag_camera_density(const ag_camera *camera, const vvec3 *direction, vfloat distance) {
    if (camera->view.projection == AG_PROJECTION_ORTHOGRAPHIC)
        return vfloat_of(1.0f / (camera->pixel_size.x * camera->pixel_size.y));
    const vfloat cosine = v3_dot(*direction, v3_of(camera->view.forward)), depth = distance * cosine;
    return 1.0f / (camera->pixel_size.x * depth * (camera->pixel_size.y * depth) * cosine);
}

void ag_camera_connect(const ag_camera *camera, const vvec3 *point, vvec2 lens, ag_camera_sample *out) {
    const ag_view *view = &camera->view;
    const vframe frame = frame_of(view);
    const vvec3 local = vframe_to_local(&frame, v3_sub(*point, v3_of(view->position)));
    vvec3 start = {local.x, local.y, vfloat_of(0.0f)};
    vvec2 plane = {local.x, local.y};
    if (view->projection == AG_PROJECTION_PERSPECTIVE) {
        start = point_on_lens(view, lens);
        plane.x = (local.x - start.x) / local.z + start.x * bend_of(view);
        plane.y = (local.y - start.y) / local.z + start.y * bend_of(view);
    }
    const vvec2 centred = {plane.x / camera->pixel_size.x, plane.y / camera->pixel_size.y};
    const vvec3 span = v3_sub(local, start);
    const vfloat distance = v3_length(span);
    *out = (ag_camera_sample){
        .valid = (local.z > view->near) & (local.z < view->far) & within_gate(camera, centred),
        .film = {centred.x + 0.5f * (float)camera->width, 0.5f * (float)camera->height - centred.y},
        .lens_point = v3_add(v3_of(view->position), vframe_to_world(&frame, start)),
        .direction = v3_scale(vframe_to_world(&frame, span), 1.0f / distance),
        .distance = distance,
        .near = view->near * distance / local.z};
}
