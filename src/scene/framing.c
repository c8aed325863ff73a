#include "scene/framing.h"

#include "scene/bounds.h"
#include "scene/extent.h"

#include <stdlib.h>

enum { DEFAULT_WIDTH = 1280, DEFAULT_HEIGHT = 720 };

static const float FILL = 0.92f; /* The share of the frame's width or height that a model takes. */

/* Around the instances as `axes` sees them, which is tighter than turning the world's box. */
static bool bounds_along(const ag_description *description, const ag_transform *axes, ag_box *bounds) {
    ag_box *boxes = ag_bounds_of_meshes(description->meshes, description->mesh_count);
    if (!boxes)
        return false;
    *bounds = ag_box_empty();
    for (uint32_t i = 0; i < description->instance_count; i++) {
        const ag_instance *instance = &description->instances[i];
        const ag_transform seen = ag_transform_compose(axes, &instance->to_world);
        if (!ag_box_is_empty(boxes[instance->mesh]))
            *bounds = ag_box_union(*bounds, ag_transform_box(&seen, boxes[instance->mesh]));
    }
    free(boxes);
    return true;
}

bool ag_description_bounds(const ag_description *description, ag_box *bounds) {
    const ag_transform world = ag_transform_identity();
    return bounds_along(description, &world, bounds);
}

/* A three-quarter view from the front, the right and above. It has no position yet. */
static ag_view three_quarter_view(ag_vec3 up) {
    const ag_vec3 side = ag_side_axis(up), front = ag_normalize(ag_cross(side, up));
    const ag_vec3 back = ag_normalize(ag_add(front, ag_add(ag_scale(side, 0.55f), ag_scale(up, 0.5f))));
    ag_view view = {
        .name = "default", .forward = ag_scale(back, -1.0f), .half_height = 0.3f, .far = INFINITY};
    view.right = ag_normalize(ag_cross(view.forward, up));
    view.up = ag_cross(view.right, view.forward);
    return view;
}

static ag_vec3 along_axes(const ag_view *view, float x, float y, float z) {
    return ag_add(ag_add(ag_scale(view->right, x), ag_scale(view->up, y)), ag_scale(view->forward, z));
}

static float aspect_of(const ag_description *description) {
    return (float)description->width / (float)description->height;
}

/* Moves the view back until it sees a whole box around the scene. False when memory runs out. */
static bool frame_box(const ag_description *description, ag_view *view) {
    const ag_vec3 x = view->right, y = view->up, z = view->forward;
    const ag_transform axes = {{{x.x, x.y, x.z, 0}, {y.x, y.y, y.z, 0}, {z.x, z.y, z.z, 0}}};
    ag_box box;
    if (!bounds_along(description, &axes, &box))
        return false;
    if (ag_box_is_empty(box) || !(ag_box_diagonal(box) > 0.0f))
        box = ag_box_union(box, (ag_box){{-1.0f, -1.0f, -1.0f}, {1.0f, 1.0f, 1.0f}});
    const ag_vec3 half = ag_scale(ag_sub(box.high, box.low), 0.5f), centre = ag_box_centre(box);
    view->focus_distance = half.z + ag_max(half.y, half.x / aspect_of(description)) / view->half_height;
    view->position = along_axes(view, centre.x, centre.y, centre.z - view->focus_distance);
    return true;
}

/* Slides the four sides of the frustum inwards until they touch the shapes. With t the tangent of a half
 * angle, the eye e sees a point p if +-(p.x - e.x) <= t (p.z - e.z). So it sees all of them if t e.z <= +-e.x
 * - max(+-p.x - t p.z). `at` is to be in the middle of the picture, unless it is NULL. False when memory runs
 * out. */
static bool frame_shapes(const ag_description *description, float aspect, const ag_vec3 *at, ag_view *view) {
    enum { RIGHT, LEFT, TOP, BOTTOM, NEAREST, FURTHEST };
    const float ty = FILL * view->half_height, tx = ty * aspect;
    const ag_vec3 directions[AG_EXTENT_DIRECTIONS] = {
        along_axes(view, 1, 0, -tx),  along_axes(view, -1, 0, -tx), along_axes(view, 0, 1, -ty),
        along_axes(view, 0, -1, -ty), along_axes(view, 0, 0, -1),   view->forward};
    float reach[AG_EXTENT_DIRECTIONS];
    if (!ag_description_extents(description, directions, reach))
        return false;
    const float x = at ? ag_dot(*at, view->right) : 0.5f * (reach[RIGHT] - reach[LEFT]);
    const float y = at ? ag_dot(*at, view->up) : 0.5f * (reach[TOP] - reach[BOTTOM]);
    const float fitting = ag_min(ag_min(x - reach[RIGHT], -x - reach[LEFT]) / tx,
                                 ag_min(y - reach[TOP], -y - reach[BOTTOM]) / ty);
    const float front = at ? ag_min(-reach[NEAREST], ag_dot(*at, view->forward)) : -reach[NEAREST];
    const float z = ag_min(fitting, front - 0.1f * (reach[FURTHEST] - front)); /* Clear of a spike's tip. */
    view->focus_distance = 0.5f * (front + reach[FURTHEST]) - z;
    view->position = along_axes(view, x, y, z);
    const bool has_size = view->focus_distance > 0.0f && isfinite(view->focus_distance);
    return has_size || frame_box(description, view);
}

void ag_view_turn(ag_view *view, ag_vec3 forward, ag_vec3 up) {
    const float hand = copysignf(1.0f, ag_dot(ag_cross(view->forward, view->up), view->right));
    const ag_vec3 across = ag_cross(forward, up);
    const ag_vec3 right = ag_length(across) >= AG_LEAST_UP_SINE ? ag_normalize(across) : ag_side_axis(up);
    view->forward = forward;
    view->up = ag_normalize(ag_cross(right, forward));
    view->right = ag_scale(ag_cross(forward, view->up), hand);
}

/* The file's clipping planes, focus and shift were set for another shot, so they go. */
static bool move(const ag_builder *builder, ag_vec3 up, ag_view *view, ag_error *err) {
    const ag_description *description = builder->description;
    const ag_staging *asked = &builder->staging;
    ag_box bounds = ag_box_empty();
    if (!asked->has_at && !ag_description_bounds(description, &bounds))
        return ag_fail_out_of_memory(err, description->file);
    const ag_vec3 middle = ag_box_is_empty(bounds) ? (ag_vec3){0} : ag_box_centre(bounds);
    const ag_dvec3 from = asked->has_from ? asked->from : ag_point_in_file(description, view->position);
    const ag_dvec3 sight = ag_dsub(asked->has_at ? asked->at : ag_point_in_file(description, middle), from);
    const double distance = ag_dlength(sight);
    ag_view_turn(view, distance > 0.0 ? ag_narrow(ag_dscale(sight, 1.0 / distance)) : view->forward, up);
    view->position = ag_narrow(ag_dsub(from, description->origin));
    view->focus_distance = (float)distance;
    view->lens_radius = view->near = 0.0f;
    view->far = INFINITY;
    view->shift = (ag_vec2){0};
    return true;
}

static bool stage(const ag_builder *builder, ag_view *view, ag_error *err) {
    const ag_description *description = builder->description;
    const ag_staging *asked = &builder->staging;
    const ag_vec3 up = asked->has_up ? asked->up : ag_nearest_axis(description->up);
    *view = description->has_view ? description->view : three_quarter_view(ag_nearest_axis(up));
    if (asked->half_height > 0.0f) {
        view->projection = AG_PROJECTION_PERSPECTIVE;
        view->framing = AG_FRAMING_HEIGHT;
        view->half_width = view->skew = 0.0f;
        view->shift = (ag_vec2){0};
        view->half_height = asked->half_height;
    }
    if (asked->has_from || (asked->has_at && description->has_view))
        return move(builder, up, view, err);
    if (asked->has_up)
        ag_view_turn(view, view->forward, up);
    if (description->has_view)
        return true;
    const ag_vec3 at = ag_narrow(ag_dsub(asked->at, description->origin));
    const float aspect = asked->aspect > 0.0f ? asked->aspect : aspect_of(description);
    const bool framed = description->has_first_defaults && !ag_staging_has_view(asked)
                            ? frame_box(description, view)
                            : frame_shapes(description, aspect, asked->has_at ? &at : NULL, view);
    return framed || ag_fail_out_of_memory(err, description->file);
}

bool ag_builder_complete_view(ag_builder *builder, const ag_notes *notes, ag_error *err) {
    ag_description *description = builder->description;
    if (description->width == 0 || description->height == 0) {
        description->width = DEFAULT_WIDTH;
        description->height = DEFAULT_HEIGHT;
    }
    if (builder->is_view_complete || (description->has_view && !ag_staging_has_view(&builder->staging)))
        return true;
    const bool is_framed = !description->has_view && !builder->staging.has_from;
    ag_view view;
    if (!stage(builder, &view, err))
        return false;
    if (!ag_builder_set_view(builder, &view, err))
        return is_framed &&
               ag_fail(err, description->file, "the scene has no camera, and is too large to frame");
    if (is_framed)
        ag_note(notes, "%s: the scene has no camera; using one that frames it", description->file);
    builder->is_view_complete = true;
    return true;
}
