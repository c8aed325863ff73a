#include "lights/selection/light_sampler.h"

#include "base/simd/distribution_1d.h"

#include <float.h>
#include <stdlib.h>

/* A large floor catches far more power from the sun than from a lamp, yet the lamp may be what the picture
 * shows. So the local and the distant sources each emit at least this share of the rays. */
#define LEAST_EMISSION_SHARE 0.25

static double emitted_flux(const ag_lights *lights, const ag_source_bound *bounds, uint32_t source) {
    return lights->sources[source].unshadowed ? 0.0 : bounds[source].flux;
}

/* Weighs the sources by flux, within the shares of the local and the distant ones. False if none emits. */
static bool weigh_by_power(const ag_lights *lights, const ag_source_bound *bounds, float *weights) {
    double local = 0.0, distant = 0.0;
    for (uint32_t source = 0; source < lights->source_count; source++)
        *(source < lights->local_count ? &local : &distant) += emitted_flux(lights, bounds, source);
    if (!(local + distant > 0.0))
        return false;
    const double local_share =
        fmin(fmax(local / (local + distant), LEAST_EMISSION_SHARE), 1.0 - LEAST_EMISSION_SHARE);
    for (uint32_t source = 0; source < lights->source_count; source++) {
        const double flux = emitted_flux(lights, bounds, source);
        if (flux > 0.0)
            weights[source] = (float)fmax(source < lights->local_count ? local_share * flux / local
                                                                       : (1.0 - local_share) * flux / distant,
                                          FLT_MIN);
    }
    return true;
}

static bool fill_power_cdf(ag_lights *lights, float *weights) {
    ag_light_sampler *sampler = lights->sampler;
    const uint32_t count = lights->source_count;
    sampler->power_cdf = ag_arena_alloc(&lights->arena, ag_distribution_1d_words(count), sizeof(uint32_t));
    if (!sampler->power_cdf)
        return false;
    sampler->power_guide_bits = ag_distribution_1d_guide_bits(count);
    ag_distribution_1d_fill(sampler->power_cdf, weights, count);
    for (uint32_t source = 0; source < count; source++)
        lights->sources[source].emission_pmf = weights[source];
    return true;
}

bool ag_light_sampler_build(ag_lights *lights, const ag_source_bound *bounds) {
    lights->sampler = ag_arena_alloc(&lights->arena, 1, sizeof *lights->sampler);
    float *weights = calloc(lights->source_count + (size_t)1, sizeof *weights);
    const bool weighed = lights->sampler && weights &&
                         (!weigh_by_power(lights, bounds, weights) || fill_power_cdf(lights, weights));
    free(weights);
    return weighed && ag_light_tree_build(&lights->sampler->tree, bounds, lights->local_count);
}

void ag_light_sampler_free(ag_light_sampler *sampler) {
    if (sampler)
        ag_light_tree_free(&sampler->tree);
}
