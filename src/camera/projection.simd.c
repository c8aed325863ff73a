/* In the camera's own frame x is right, y is up and z is forward. */
#include "camera/projection.h"

#include "base/simd/equal_area.h"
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

vvec2 ag_camera_wrap(const ag_camera *camera, vvec2 film) {
    const float width = (float)camera->width, height = (float)camera->height;
    const bool is_equal_area = camera->view.projection == AG_PROJECTION_EQUAL_AREA;
    const vfloat row = vfloor(film.y / height);
    const vmask is_odd_row = (vtruncate(row) & 1) != 0;
    if (!is_equal_area) /* Beyond a pole lies the opposite meridian. */
        film.x += vkeep(is_odd_row, vfloat_of(0.5f * width));
    const vfloat column = vfloor(film.x / width);
    const vvec2 within = {film.x - column * width, film.y - row * height};
    if (!is_equal_area)
        return (vvec2){within.x, vselect(is_odd_row, height - within.y, within.y)};
    const vmask is_turned = is_odd_row ^ ((vtruncate(column) & 1) != 0);
    return v2_select(is_turned, (vvec2){width - within.x, height - within.y}, within);
}

static vvec3 panorama_heading(const ag_camera *camera, vvec2 film) {
    film = ag_camera_wrap(camera, film);
    const vvec2 square = {2.0f * film.x / (float)camera->width - 1.0f,
                          1.0f - 2.0f * film.y / (float)camera->height};
    if (camera->view.projection == AG_PROJECTION_EQUAL_AREA)
        return ag_equal_area_to_sphere(square);
    const vvec2 longitude = vcos_sin_turns(0.5f * square.x), latitude = vcos_sin_turns(0.25f * square.y);
    return (vvec3){latitude.x * longitude.y, latitude.y, latitude.x * longitude.x};
}

/* The cosine of its latitude. */
AG_INLINE vfloat distance_from_poles(vvec3 heading) {
    return vsqrt(heading.x * heading.x + heading.z * heading.z);
}

static vvec2 panorama_film(const ag_camera *camera, vvec3 heading) {
    const vvec2 square = camera->view.projection == AG_PROJECTION_EQUAL_AREA
                             ? ag_equal_area_to_square(heading)
                             : (vvec2){AG_INV_PI * vatan2(heading.x, heading.z),
                                       2.0f * AG_INV_PI * vatan2(heading.y, distance_from_poles(heading))};
    return (vvec2){0.5f * (1.0f + square.x) * (float)camera->width,
                   0.5f * (1.0f - square.y) * (float)camera->height};
}

static vfloat panorama_density(const ag_camera *camera, vvec3 direction, vfloat distance) {
    const vframe frame = frame_of(&camera->view);
    const vfloat narrowing = camera->view.projection == AG_PROJECTION_EQUAL_AREA
                                 ? vfloat_of(1.0f)
                                 : vat_least(distance_from_poles(vframe_to_local(&frame, direction)), 1e-6f);
    return 1.0f / (camera->pixel_size.x * distance * (camera->pixel_size.y * distance) * narrowing);
}

vmask ag_camera_rays(const ag_camera *camera, vvec2 film, vvec2 lens, ag_rays *out) {
    const ag_view *view = &camera->view;
    const vframe frame = frame_of(view);
    if (ag_is_panorama(view)) {
        *out = ag_rays_from(v3_of(view->position),
                            v3_normalize(vframe_to_world(&frame, panorama_heading(camera, film))));
        return vmask_of(true);
    }
    const vvec2 centred = {film.x - 0.5f * (float)camera->width, 0.5f * (float)camera->height - film.y};
    vvec2 plane = {centred.x * camera->pixel_size.x, centred.y * camera->pixel_size.y};
    if (ag_is_off_axis(view))
        plane = (vvec2){plane.x + view->skew * plane.y + view->shift.x, plane.y + view->shift.y};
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
    if (ag_is_panorama(&camera->view))
        return panorama_density(camera, *direction, distance);
    const vfloat cosine = v3_dot(*direction, v3_of(camera->view.forward)), depth = distance * cosine;
    return 1.0f / (camera->pixel_size.x * depth * (camera->pixel_size.y * depth) * cosine);
}

static void connect_to_panorama(const ag_camera *camera, vvec3 point, ag_camera_sample *out) {
    const vframe frame = frame_of(&camera->view);
    const vvec3 eye = v3_of(camera->view.position), span = v3_sub(point, eye);
    const vfloat distance = v3_length(span);
    const vvec3 direction = v3_scale(span, 1.0f / distance);
    *out = (ag_camera_sample){.valid = distance > 0.0f,
                              .film = panorama_film(camera, vframe_to_local(&frame, direction)),
                              .lens_point = eye,
                              .direction = direction,
                              .distance = distance};
}

void ag_camera_connect(const ag_camera *camera, const vvec3 *point, vvec2 lens, ag_camera_sample *out) {
    const ag_view *view = &camera->view;
    if (ag_is_panorama(view)) {
        connect_to_panorama(camera, *point, out);
        return;
    }
    const vframe frame = frame_of(view);
    const vvec3 local = vframe_to_local(&frame, v3_sub(*point, v3_of(view->position)));
    vvec3 start = {local.x, local.y, vfloat_of(0.0f)};
    vvec2 plane = {local.x, local.y};
    if (view->projection == AG_PROJECTION_PERSPECTIVE) {
        start = point_on_lens(view, lens);
        plane.x = (local.x - start.x) / local.z + start.x * bend_of(view);
        plane.y = (local.y - start.y) / local.z + start.y * bend_of(view);
    }
    if (ag_is_off_axis(view)) {
        plane.y -= view->shift.y;
        plane.x -= view->shift.x + view->skew * plane.y;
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
