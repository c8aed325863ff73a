#include "lights/environment.h"

#include "image/texture.h"
#include "lights/direction_map.h"

static bool is_even(const ag_texture *texture) {
    const ag_rgb low = texture->minimum, high = texture->maximum;
    return low.r == high.r && low.g == high.g && low.b == high.b;
}

bool ag_environment_prepare(const ag_light *light, ag_arena *arena, ag_environment *environment) {
    const ag_texture *texture = light->map.texture;
    *environment = (ag_environment){.color = light->color};
    if (light->kind == AG_LIGHT_SKY) {
        const ag_sky sky = ag_sky_of(light);
        environment->sky = ag_arena_copy(arena, &sky, 1, sizeof sky);
        environment->table = environment->sky ? ag_sky_tabulate(&sky, light->color, arena) : NULL;
    } else if (texture && !is_even(texture)) {
        environment->map = &light->map;
        environment->table = ag_direction_map_tabulate(&light->map, light->color, AG_FOR_RECEIVERS, arena);
    } else {
        environment->color = texture ? ag_rgb_mul(light->color, texture->maximum) : light->color;
        environment->integral = 4.0f * AG_PI * ag_brightness(environment->color);
        return true;
    }
    if (!environment->table)
        return false;
    environment->integral = environment->table->integral;
    return true;
}
