#include "scene/defaults.h"

#include "image/texture/texture.h"
#include "scene/framing.h"

static ag_vec3 world_up(const ag_builder *builder) {
    const ag_vec3 up = ag_normalize(builder->description->up);
    return ag_length(up) > 0.0f && !builder->staging.has_up ? up : ag_staging_zenith(&builder->staging, up);
}

/* Shines over the left shoulder of the description's camera. A wide one makes no fireflies on polished
 * things. */
static ag_light default_sun(const ag_description *description) {
    const ag_view *view = &description->view;
    const ag_vec3 across = ag_add(ag_scale(view->forward, 0.6f), ag_scale(view->right, 0.5f));
    return (ag_light){.name = "default sun",
                      .kind = AG_LIGHT_DISTANT,
                      .color = {2.3f, 2.0f, 1.6f},
                      .direction = ag_normalize(ag_sub(across, ag_scale(view->up, 0.65f))),
                      .angular_radius = description->has_first_defaults ? 0.05f : 0.2f,
                      .phong_color = ag_grey(0.7f)};
}

/* The dials of a radio: a mostly black map, nowhere brighter than white. It does not light its model. */
static bool is_glow(const ag_input *emission) {
    const ag_texture *map = emission->texture;
    return map && ag_rgb_max(ag_rgb_mul(emission->value, map->maximum)) <= 1.0f &&
           ag_rgb_max(map->mean) <= 0.1f * ag_rgb_max(map->maximum);
}

bool ag_has_luminous_surface(const ag_description *description) {
    for (uint32_t i = 0; i < description->material_count; i++)
        for (uint32_t k = 0; k < description->materials[i].emission_count; k++)
            if (description->has_first_defaults || !is_glow(&description->materials[i].emissions[k]))
                return true;
    return false;
}

/* Blue overhead, pale at the horizon, dark below, and brighter to one side: a mirror or a glass would not
 * show in a uniform sky. */
static const ag_texture *paint_sky(ag_arena *arena) {
    enum { COLUMNS = 8 };
    static const ag_rgb rows[] = {{0.10f, 0.10f, 0.11f}, {0.12f, 0.12f, 0.14f}, {0.16f, 0.18f, 0.22f},
                                  {0.27f, 0.32f, 0.40f}, {0.50f, 0.56f, 0.64f}, {0.33f, 0.44f, 0.62f},
                                  {0.25f, 0.36f, 0.58f}, {0.21f, 0.32f, 0.55f}};
    ag_rgb *colors = ag_arena_alloc(arena, COLUMNS * AG_COUNT_OF(rows) + 1, sizeof *rows);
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
static ag_transform sky_axes(const ag_builder *builder) {
    const ag_description *description = builder->description;
    const ag_vec3 y = world_up(builder), back = ag_cross(description->view.right, y);
    const ag_vec3 z = ag_normalize(ag_length(back) > 0.1f ? back : ag_cross(description->view.up, y)),
                  x = ag_cross(y, z);
    return (ag_transform){{{x.x, y.x, z.x, 0}, {x.y, y.y, z.y, 0}, {x.z, y.z, z.z, 0}}};
}

bool ag_builder_add_default_sky(ag_builder *builder, const ag_rgb *backdrop, const ag_notes *notes,
                                ag_error *err) {
    ag_description *description = builder->description;
    if (builder->staging.has_environment)
        return true;
    const ag_direction_map map = {
        .texture = paint_sky(&description->arena), .to_world = sky_axes(builder), .bilinear = true};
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

static void remove_environments(ag_description *description) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < description->light_count; i++) {
        const ag_light light = description->lights[i];
        if (light.kind != AG_LIGHT_ENVIRONMENT && light.kind != AG_LIGHT_SKY)
            description->lights[kept++] = light;
    }
    description->light_count = kept;
}

/* The middle of the map lies along the side axis, +x, as in Blender. */
ag_light ag_environment_light(const char *name, ag_input radiance, ag_vec3 zenith, float radians,
                              bool is_left_handed) {
    const ag_vec3 y = zenith, side = ag_side_axis(y);
    const float hand = is_left_handed ? -1.0f : 1.0f;
    const ag_vec3 x =
        ag_add(ag_scale(side, -cosf(radians)), ag_scale(ag_cross(y, side), -hand * sinf(radians)));
    const ag_vec3 z = ag_scale(ag_cross(x, y), hand);
    return (ag_light){.name = name,
                      .kind = AG_LIGHT_ENVIRONMENT,
                      .color = radiance.value,
                      .map = {.texture = radiance.texture,
                              .to_world = {{{x.x, y.x, z.x, 0}, {x.y, y.y, z.y, 0}, {x.z, y.z, z.z, 0}}},
                              .bilinear = true}};
}

bool ag_builder_stage_environment(ag_builder *builder, ag_error *err) {
    const ag_description *description = builder->description;
    const ag_staging *asked = &builder->staging;
    if (!asked->has_environment)
        return true;
    remove_environments(builder->description);
    const ag_light light =
        ag_environment_light("environment", asked->environment, ag_staging_zenith(asked, description->up),
                             asked->environment_rotation, description->is_left_handed);
    return ag_builder_add_light(builder, &light, NULL, err);
}

bool ag_builder_add_defaults(ag_builder *builder, const ag_notes *notes, ag_error *err) {
    const bool is_lit =
        builder->description->light_count > 0 || ag_has_luminous_surface(builder->description);
    return ag_builder_complete_view(builder, notes, err) &&
           (is_lit || ag_builder_add_default_sky(builder, NULL, notes, err));
}
