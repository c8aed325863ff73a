/* A sky has no sources of its own kind: its dome is an environment, and its sun a directional light. */
#include "lights/kinds/classes.h"
#include "lights/kinds/environment.h"

static bool add_dome(ag_source_builder *builder, const ag_light *light) {
    ag_arena *arena = &builder->lights->arena;
    const ag_sky model = ag_sky_of(light);
    ag_environment dome = {.color = light->color,
                           .sky = ag_arena_copy(arena, &model, 1, sizeof model),
                           .distribution = ag_sky_tabulate(&model, light->color, arena)};
    if (!dome.sky || !dome.distribution)
        return false;
    dome.integral = dome.distribution->integral;
    return ag_environment_add(builder, &dome);
}

static bool sky_prepare(ag_source_builder *builder, const ag_light *light) {
    const ag_light sun = {.kind = AG_LIGHT_DISTANT,
                          .color = ag_rgb_mul(light->color, ag_sky_sun_irradiance(light)),
                          .direction = light->direction,
                          .angular_radius = light->angular_radius};
    return ag_directional_light_class.prepare(builder, &sun) && add_dome(builder, light);
}

const ag_light_class ag_sky_light_class = {.prepare = sky_prepare};
