#include "lights/kinds/sky_model.h"

#include "base/simd/lane_math.h"

typedef struct angles {
    vfloat root_cos_theta, air_mass; /* Theta is from the zenith. */
    vfloat gamma, cos_gamma;         /* Gamma is from the sun. */
} angles;

/* The extended Perez formula, whose term chi is the aureole. */
static vfloat channel_radiance(const ag_sky_channel *p, const angles *at) {
    const vfloat cos_gamma_squared = at->cos_gamma * at->cos_gamma;
    const vfloat base = 1.0f + p->h * p->h - 2.0f * p->h * at->cos_gamma;
    const vfloat chi = (1.0f + cos_gamma_squared) / (base * vsqrt(base));
    const vfloat gradient = 1.0f + p->a * vexp(p->b * at->air_mass);
    const vfloat scattering = p->c + p->d * vexp(p->e * at->gamma) + p->f * cos_gamma_squared + p->g * chi +
                              p->i * at->root_cos_theta;
    return vat_least(gradient * scattering * p->mean_radiance, 0.0f);
}

vrgb ag_sky_radiance(const ag_sky *sky, const vvec3 *direction) {
    const vfloat cos_theta = vat_least(v3_dot(*direction, v3_of(sky->zenith)), 0.0f);
    const vfloat cos_gamma = vclamp(v3_dot(*direction, v3_of(sky->to_sun)), -1.0f, 1.0f);
    const angles at = {vsqrt(cos_theta), 1.0f / (cos_theta + 0.01f), vacos(cos_gamma), cos_gamma};
    return (vrgb){channel_radiance(&sky->channels[0], &at), channel_radiance(&sky->channels[1], &at),
                  channel_radiance(&sky->channels[2], &at)};
}
