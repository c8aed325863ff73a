/* A clear sky and its sun, in linear sRGB: Hosek and Wilkie 2012, "An Analytic Model for Full Spectral
 * Sky-Dome Radiance", and 2013, "Adding a Solar-Radiance Function to the Hosek-Wilkie Skylight Model". */
#ifndef AG_LIGHTS_KINDS_SKY_MODEL_H
#define AG_LIGHTS_KINDS_SKY_MODEL_H

#include "lights/maps/spherical_distribution.h"

typedef struct ag_sky_channel { /* The parameters by their letters in the first paper. */
    float a, b, c, d, e, f, g, h, i;
    float mean_radiance;
} ag_sky_channel;

typedef struct ag_sky {
    ag_vec3 zenith, to_sun;
    ag_sky_channel channels[3];
} ag_sky;

/* Neither includes the light's colour. */
ag_sky ag_sky_of(const ag_light *light);
ag_rgb ag_sky_sun_irradiance(const ag_light *light);

/* Without the sun's disc. Below the horizon it continues the horizon's gradient term. */
vrgb ag_sky_radiance(const ag_sky *sky, const vvec3 *direction);

/* Of the sky times `color`. Returns NULL if memory runs out. */
ag_spherical_distribution *ag_sky_tabulate(const ag_sky *sky, ag_rgb color, ag_arena *arena);

#endif
