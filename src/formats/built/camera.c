/* Cameras, which get the axes and the field of view that the same scene options would give. */
#include "formats/built/items.h"
#include "scene/framing.h"

static bool read_projection(const ag_camera_spec *spec, ag_view *view, ag_error *err) {
    if ((spec->fov_degrees != 0.0) == (spec->orthographic_height != 0.0))
        return ag_fail(err, NULL, "it needs either `fov_degrees` or `orthographic_height`");
    if (spec->fov_degrees != 0.0) {
        view->half_height = ag_half_height_of(spec->fov_degrees);
        return (spec->fov_degrees > 0.0 && spec->fov_degrees < 180.0) ||
               ag_fail(err, NULL, "`fov_degrees` is %g, not above 0 and below 180", spec->fov_degrees);
    }
    view->projection = AG_PROJECTION_ORTHOGRAPHIC;
    view->half_height = (float)(0.5 * spec->orthographic_height);
    return spec->lens_radius == 0.0 || ag_fail(err, NULL, "an orthographic camera has no `lens_radius`");
}

static bool read_axes(const ag_camera_spec *spec, ag_vec3 up, ag_view *view, ag_error *err) {
    if (!ag_built_check_point(spec->look_from, "look_from", err) ||
        !ag_built_check_point(spec->look_at, "look_at", err))
        return false;
    const ag_dvec3 sight = ag_dsub(ag_built_vector(spec->look_at), ag_built_vector(spec->look_from));
    const double distance = ag_dlength(sight);
    if (!(distance > 0.0))
        return ag_fail(err, NULL, "it cannot look at the point that it looks from");
    const ag_vec3 forward = ag_narrow(ag_dscale(sight, 1.0 / distance));
    if (!ag_built_read_up(spec->up, &up, err))
        return false;
    if (ag_built_is_set(spec->up) && ag_length(ag_cross(forward, up)) < AG_LEAST_UP_SINE)
        return ag_fail(err, NULL, "`up` lies along the line of sight");
    ag_view_turn(view, forward, up);
    view->focus_distance = (float)(spec->focus_distance != 0.0 ? spec->focus_distance : distance);
    return true;
}

static bool add_camera(ag_scene_builder *builder, const void *given, ag_error *err) {
    const ag_camera_spec *spec = given;
    ag_built_camera item = {.view = {.name = spec->name,
                                     .lens_radius = (float)spec->lens_radius,
                                     .near = (float)spec->near_clip,
                                     .far = spec->far_clip != 0.0 ? (float)spec->far_clip : INFINITY},
                            .position = ag_built_vector(spec->look_from)};
    if (ag_name_map_get(&builder->camera_names, spec->name) != AG_NOT_FOUND)
        return ag_fail(err, NULL, "another camera has that name");
    if (!read_projection(spec, &item.view, err) ||
        !read_axes(spec, builder->description.up, &item.view, err) || !ag_view_check(&item.view, err))
        return false;
    return (AG_LIST_RESERVE(builder->cameras, 1) && ag_name_map_put(&builder->camera_names, spec->name, 0) &&
            AG_LIST_APPEND(builder->cameras, item)) ||
           ag_fail_out_of_memory(err, NULL);
}

bool ag_scene_builder_add_camera(ag_scene_builder *builder, const ag_camera_spec *camera, ag_error *err) {
    ag_camera_spec spec;
    return ag_built_add(builder, AG_BUILT_CAMERA, camera, &spec, sizeof spec, add_camera, err) != 0;
}
