#include "scene/defaults.h"

#include "image/texture/texture.h"
#include "scene/bounds.h"

#include <stdlib.h>

enum { DEFAULT_WIDTH = 1280, DEFAULT_HEIGHT = 720 };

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

static ag_vec3 world_up(const ag_description *description) {
    const ag_vec3 up = ag_normalize(description->up);
    return ag_length(up) > 0.0f ? up : (ag_vec3){0.0f, 1.0f, 0.0f};
}

/* A three-quarter view from the front, the right and above. It has no position yet. */
static ag_view default_view(ag_vec3 up) {
    const ag_vec3 side = fabsf(up.x) < 0.9f ? (ag_vec3){1.0f, 0.0f, 0.0f} : (ag_vec3){0.0f, 1.0f, 0.0f};
    const ag_vec3 front = ag_normalize(ag_cross(side, up));
    const ag_vec3 back = ag_normalize(ag_add(front, ag_add(ag_scale(side, 0.55f), ag_scale(up, 0.5f))));
    ag_view view = {
        .name = "default", .forward = ag_scale(back, -1.0f), .half_height = 0.3f, .far = INFINITY};
    view.right = ag_normalize(ag_cross(view.forward, up));
    view.up = ag_cross(view.right, view.forward);
    return view;
}

/* Moves the view back until it sees the whole box, which is along its own axes. */
static void frame(ag_view *view, float aspect, ag_box box) {
    const ag_vec3 half = ag_scale(ag_sub(box.high, box.low), 0.5f), centre = ag_box_centre(box);
    view->focus_distance = half.z + ag_max(half.y, half.x / aspect) / view->half_height;
    view->position = ag_add(ag_add(ag_scale(view->right, centre.x), ag_scale(view->up, centre.y)),
                            ag_scale(view->forward, centre.z - view->focus_distance));
}

bool ag_builder_add_default_view(ag_builder *builder, const ag_notes *notes, ag_error *err) {
    ag_description *description = builder->description;
    if (description->width == 0 || description->height == 0) {
        description->width = DEFAULT_WIDTH;
        description->height = DEFAULT_HEIGHT;
    }
    if (description->has_view)
        return true;
    ag_view view = default_view(world_up(description));
    const ag_vec3 x = view.right, y = view.up, z = view.forward;
    const ag_transform axes = {{{x.x, x.y, x.z, 0}, {y.x, y.y, y.z, 0}, {z.x, z.y, z.z, 0}}};
    ag_box bounds;
    if (!bounds_along(description, &axes, &bounds))
        return ag_fail_out_of_memory(err, description->file);
    if (ag_box_is_empty(bounds) || !(ag_box_diagonal(bounds) > 0.0f))
        bounds = ag_box_union(bounds, (ag_box){{-1.0f, -1.0f, -1.0f}, {1.0f, 1.0f, 1.0f}});
    const float aspect = (float)description->width / (float)description->height;
    frame(&view, aspect, bounds);
    if (!ag_builder_set_view(builder, &view, NULL))
        return ag_fail(err, description->file, "the scene has no camera, and is too large to frame");
    ag_note(notes, "%s: the scene has no camera; using one that frames it", description->file);
    return true;
}

/* Shines over the left shoulder of the description's camera. */
static ag_light default_sun(const ag_description *description) {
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

/* Blue overhead, pale at the horizon, dark below, and brighter to one side: a mirror or a glass would not
 * show in a uniform sky. */
static const ag_texture *paint_sky(ag_arena *arena) {
    enum { COLUMNS = 8 };
    static const ag_rgb rows[] = {{0.10f, 0.10f, 0.11f}, {0.12f, 0.12f, 0.14f}, {0.16f, 0.18f, 0.22f},
                                  {0.27f, 0.32f, 0.40f}, {0.50f, 0.56f, 0.64f}, {0.33f, 0.44f, 0.62f},
                                  {0.25f, 0.36f, 0.58f}, {0.21f, 0.32f, 0.55f}};
    ag_rgb *colors = ag_arena_alloc(arena, COLUMNS, sizeof rows);
    if (!colors)
        return NULL;
    for (size_t i = 0; i < COLUMNS * AG_COUNT_OF(rows); i++) {
        const float turn = ((float)(i % COLUMNS) + 0.5f) / COLUMNS;
        colors[i] = ag_rgb_scale(rows[i / COLUMNS], 1.0f - 0.3f * cosf(2.0f * AG_PI * turn));
    }
    const ag_texture texture = ag_texture_over(COLUMNS, AG_COUNT_OF(rows), colors);
    return ag_arena_copy(arena, &texture, 1, sizeof texture);
}

/* The sky's y is the world's up, and its x is as near as it goes to the camera's right. */
static ag_transform sky_axes(const ag_description *description) {
    const ag_vec3 y = world_up(description), back = ag_cross(description->view.right, y);
    const ag_vec3 z = ag_normalize(ag_length(back) > 0.1f ? back : ag_cross(description->view.up, y)),
                  x = ag_cross(y, z);
    return (ag_transform){{{x.x, y.x, z.x, 0}, {x.y, y.y, z.y, 0}, {x.z, y.z, z.z, 0}}};
}

bool ag_builder_add_default_sky(ag_builder *builder, const ag_rgb *backdrop, const ag_notes *notes,
                                ag_error *err) {
    ag_description *description = builder->description;
    const ag_direction_map map = {
        .texture = paint_sky(&description->arena), .to_world = sky_axes(description), .bilinear = true};
    if (!map.texture)
        return ag_fail_out_of_memory(err, description->file);
    const ag_light sky = {.name = "default sky",
                          .kind = AG_LIGHT_ENVIRONMENT,
                          .color = ag_grey(1.0f),
                          .map = map,
                          .backdrop = backdrop};
    const ag_light sun = default_sun(description);
    if (!ag_builder_add_light(builder, &sky, NULL, err) || !ag_builder_add_light(builder, &sun, NULL, err))
        return false;
    ag_note(notes, "%s: the scene has no light; using a default sky%s", description->file,
            backdrop ? ", but keeping its background" : "");
    return true;
}

bool ag_builder_add_defaults(ag_builder *builder, const ag_notes *notes, ag_error *err) {
    return ag_builder_add_default_view(builder, notes, err) &&
           (emits(builder->description) || ag_builder_add_default_sky(builder, NULL, notes, err));
}
