#include "scene/defaults.h"

#include <stdlib.h>

enum { DEFAULT_WIDTH = 1280, DEFAULT_HEIGHT = 720 };

static ag_box include_ball(ag_box box, ag_vec3 centre, float radius) {
    const ag_vec3 reach = {radius, radius, radius};
    return ag_box_union(box, (ag_box){ag_sub(centre, reach), ag_add(centre, reach)});
}

static ag_box mesh_bounds(const ag_mesh *mesh) {
    ag_box box = ag_box_empty();
    for (size_t i = 0; i < (size_t)mesh->triangle_count * 3; i++)
        box = ag_box_include(box, mesh->positions[mesh->triangles[i]]);
    for (size_t i = 0; i < (size_t)mesh->quad_count * 4; i++)
        box = ag_box_include(box, mesh->positions[mesh->quads[i]]);
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        box = include_ball(box, mesh->spheres[i].centre, mesh->spheres[i].radius);
    for (uint32_t i = 0; i < mesh->cone_count; i++) {
        box = include_ball(box, mesh->cones[i].base, mesh->cones[i].base_radius);
        box = include_ball(box, mesh->cones[i].apex, mesh->cones[i].apex_radius);
    }
    return box;
}

bool ag_description_bounds(const ag_description *description, ag_box *bounds) {
    ag_box *boxes = calloc((size_t)description->mesh_count + 1, sizeof *boxes);
    if (!boxes)
        return false;
    for (uint32_t i = 0; i < description->mesh_count; i++)
        boxes[i] = mesh_bounds(&description->meshes[i]);
    *bounds = ag_box_empty();
    for (uint32_t i = 0; i < description->instance_count; i++) {
        const ag_instance *instance = &description->instances[i];
        if (!ag_box_is_empty(boxes[instance->mesh]))
            *bounds = ag_box_union(*bounds, ag_transform_box(&instance->to_world, boxes[instance->mesh]));
    }
    free(boxes);
    return true;
}

static ag_vec3 world_up(const ag_description *description) {
    const ag_vec3 up = ag_normalize(description->up);
    return ag_length(up) > 0.0f ? up : (ag_vec3){0.0f, 1.0f, 0.0f};
}

/* How far behind the centre of the box the view must stand to see all its corners. */
static float distance_to_fit(const ag_view *view, float aspect, ag_box box) {
    const float margin = 1.05f;
    const ag_vec3 half = ag_scale(ag_sub(box.high, box.low), 0.5f);
    float distance = 0.0f;
    for (int i = 0; i < 8; i++) {
        const ag_vec3 corner = {i & 1 ? half.x : -half.x, i & 2 ? half.y : -half.y, i & 4 ? half.z : -half.z};
        const float extent =
            ag_max(fabsf(ag_dot(corner, view->up)), fabsf(ag_dot(corner, view->right)) / aspect);
        distance = ag_max(distance, margin * extent / view->half_height - ag_dot(corner, view->forward));
    }
    return distance;
}

/* A three-quarter view from the front, the right and above. */
static ag_view view_of(ag_box box, ag_vec3 up, float aspect) {
    const ag_vec3 side = fabsf(up.x) < 0.9f ? (ag_vec3){1.0f, 0.0f, 0.0f} : (ag_vec3){0.0f, 1.0f, 0.0f};
    const ag_vec3 front = ag_normalize(ag_cross(side, up));
    const ag_vec3 back = ag_normalize(ag_add(front, ag_add(ag_scale(side, 0.55f), ag_scale(up, 0.5f))));
    ag_view view = {
        .name = "default", .forward = ag_scale(back, -1.0f), .half_height = 0.3f, .far = INFINITY};
    view.right = ag_normalize(ag_cross(view.forward, up));
    view.up = ag_cross(view.right, view.forward);
    view.focus_distance = distance_to_fit(&view, aspect, box);
    view.position = ag_add(ag_box_centre(box), ag_scale(back, view.focus_distance));
    return view;
}

bool ag_description_add_default_view(ag_description *description, const ag_notes *notes, ag_error *err) {
    if (description->width == 0 || description->height == 0) {
        description->width = DEFAULT_WIDTH;
        description->height = DEFAULT_HEIGHT;
    }
    if (description->has_view)
        return true;
    ag_box bounds;
    if (!ag_description_bounds(description, &bounds))
        return ag_fail_out_of_memory(err, description->file);
    if (ag_box_is_empty(bounds) || !(ag_box_diagonal(bounds) > 0.0f))
        bounds = include_ball(bounds, (ag_vec3){0}, 1.0f);
    const float aspect = (float)description->width / (float)description->height;
    description->view = view_of(bounds, world_up(description), aspect);
    if (!ag_is_finite(description->view.position))
        return ag_fail(err, description->file, "the scene has no camera, and is too large to frame");
    description->has_view = true;
    ag_note(notes, "%s: the scene has no camera; using one that frames it", description->file);
    return true;
}

ag_light ag_default_sun(const ag_description *description) {
    const ag_view *view = &description->view;
    const ag_vec3 across = ag_add(ag_scale(view->forward, 0.6f), ag_scale(view->right, 0.5f));
    return (ag_light){.name = "default sun",
                      .kind = AG_LIGHT_DISTANT,
                      .color = {2.3f, 2.0f, 1.6f},
                      .direction = ag_normalize(ag_sub(across, ag_scale(view->up, 0.65f))),
                      .angular_radius = 0.05f,
                      .phong_color = ag_grey(0.7f)};
}

static bool emits(const ag_description *description) {
    for (uint32_t i = 0; i < description->material_count; i++)
        if (description->materials[i].emission_count > 0)
            return true;
    return description->light_count > 0;
}

static bool add_default_sky(ag_description *description, const ag_notes *notes, ag_error *err) {
    const ag_light sky[] = {{.name = "default sky",
                             .kind = AG_LIGHT_ENVIRONMENT,
                             .color = {0.30f, 0.40f, 0.56f},
                             .map.to_world = ag_transform_identity()},
                            ag_default_sun(description)};
    description->lights = ag_arena_copy(&description->arena, sky, AG_COUNT_OF(sky), sizeof *sky);
    if (!description->lights)
        return ag_fail_out_of_memory(err, description->file);
    description->light_count = AG_COUNT_OF(sky);
    ag_note(notes, "%s: the scene has no light; using a default sky", description->file);
    return true;
}

bool ag_description_add_defaults(ag_description *description, const ag_notes *notes, ag_error *err) {
    return ag_description_add_default_view(description, notes, err) &&
           (emits(description) || add_default_sky(description, notes, err));
}
