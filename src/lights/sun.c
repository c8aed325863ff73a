#include "lights/sun.h"

/* In radians. Directions are too coarse to resolve a smaller disc. */
#define SMALLEST_ANGULAR_RADIUS 5e-5f

ag_sun ag_sun_of(const ag_light *light, ag_rgb irradiance) {
    ag_sun sun = {.axis = ag_scale(light->direction, -1.0f),
                  .radiance = irradiance,
                  .irradiance = ag_brightness(irradiance)};
    if (light->angular_radius >= SMALLEST_ANGULAR_RADIUS) {
        const float angle = ag_min(light->angular_radius, 0.5f * AG_PI);
        sun.sine = sinf(angle);
        sun.cone_height = sun.sine * sun.sine / (1.0f + cosf(angle));
        sun.radiance = ag_rgb_scale(irradiance, AG_INV_PI / (sun.sine * sun.sine));
    }
    return sun;
}
