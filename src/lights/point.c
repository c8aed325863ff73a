#include "lights/point.h"

#include "lights/direction_map.h"

#include <float.h>

/* Of the scene's diagonal. Rays cannot be aimed at a smaller sphere, so it counts as a point. */
#define SMALLEST_RADIUS 1e-7f

/* A profile depends on the direction from the centre, but a ray leaves a sphere from anywhere on it. So rays
 * that head outside the profile can still light a receiver close by. */
#define STRAY_SHARE 0.2f

static float cone_height(float angle) {
    const float sine = sinf(0.5f * angle);
    return 2.0f * sine * sine;
}

static void prepare_spot(const ag_light *light, ag_point *point, ag_source_bound *bound) {
    const float outer = ag_clamp(light->outer_angle, 0.0f, AG_PI),
                inner = ag_clamp(light->inner_angle, 0.0f, outer);
    const bool by_angle = light->profile == AG_PROFILE_SPOT_ANGLE;
    point->edge = by_angle ? outer : cone_height(outer);
    point->slope = ag_min(1.0f / (point->edge - (by_angle ? inner : cone_height(inner))), FLT_MAX);
    /* The margins keep densities above 0 right up to a hard edge. */
    point->cone_height = cone_height(ag_min(1.001f * outer + 1e-6f, AG_PI));
    const float dark = 1.05f * outer + 0.01f, full = 0.5f * (inner + outer);
    if (dark < AG_PI) {
        const float slope = 1.0f / (cone_height(dark) - cone_height(full));
        bound->axis = ag_scale(light->direction, slope);
        bound->bias = -cosf(dark) * slope;
    }
    bound->flux *= 0.5f * cone_height(full);
}

static bool is_same_map(const ag_direction_map *a, const ag_direction_map *b) {
    bool same = a->texture == b->texture && a->faces == b->faces && a->bilinear == b->bilinear;
    for (int i = 0; i < 9; i++)
        same &= a->to_world.m[i / 3][i % 3] == b->to_world.m[i / 3][i % 3];
    return same;
}

/* A building may have thousands of lamps of one make. Returns NULL if memory runs out. */
static const ag_photometry *photometry_of(ag_lights *lights, const ag_direction_map *map) {
    for (const ag_photometry *known = lights->photometries; known; known = known->next)
        if (is_same_map(known->map, map))
            return known;
    const ag_photometry added = {
        map, ag_direction_map_tabulate(map, ag_grey(1.0f), AG_FOR_EMISSION, &lights->arena),
        lights->photometries};
    lights->photometries = added.table ? ag_arena_copy(&lights->arena, &added, 1, sizeof added) : NULL;
    return lights->photometries;
}

bool ag_point_prepare(ag_lights *lights, const ag_light *light, ag_point *point, ag_source_bound *bound) {
    const float radius =
        light->radius > SMALLEST_RADIUS * ag_box_diagonal(lights->bounds) ? light->radius : 0.0f;
    const ag_vec3 extent = {radius, radius, radius};
    *point = (ag_point){.position = light->position,
                        .radius = radius,
                        .intensity = light->color,
                        .inverse_limit = light->limit > 0.0f ? 1.0f / light->limit : 0.0f,
                        .axis = {0.0f, 0.0f, 1.0f},
                        .profile = AG_PROFILE_UNIFORM,
                        .cone_height = 2.0f};
    *bound = (ag_source_bound){.box = {ag_sub(light->position, extent), ag_add(light->position, extent)},
                               .anchor = light->position,
                               .bias = 1.0f,
                               .flux = 4.0f * AG_PI * ag_brightness(light->color),
                               .reach = light->limit > 0.0f ? light->limit : INFINITY,
                               .is_phantom = radius > 0.0f};
    if (light->profile == AG_PROFILE_UNIFORM || (light->profile == AG_PROFILE_MAP && !light->map.texture))
        return true;

    point->profile = light->profile;
    point->stray_share = radius > 0.0f ? STRAY_SHARE : 0.0f;
    if (light->profile != AG_PROFILE_MAP) {
        point->axis = light->direction;
        prepare_spot(light, point, bound);
        return true;
    }
    point->photometry = photometry_of(lights, &light->map);
    if (!point->photometry)
        return false;
    bound->flux = point->photometry->table->integral * ag_brightness(light->color);
    return true;
}
