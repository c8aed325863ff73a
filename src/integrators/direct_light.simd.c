/* Next-event estimation: the strategy that draws a point of a light. */
#include "base/lane_record.h"
#include "integrators/medium.h"
#include "integrators/walk.h"

/* The light tree knows nothing of materials, so among many lights it seldom picks the one in a highlight.
 * Elsewhere, and after the first vertex, more candidates cost more time than the noise that they remove. */
vmask ag_resamples_lights(const ag_walker *walker, const ag_path *path, const ag_bsdf *bsdf) {
    const vmask first = path->depth == 0u;
    if (!walker->resamples_lights || !vany(first))
        return vmask_of(false);
    return first & ag_bsdf_is_glossy(bsdf);
}

/* One of `candidates` draws. Returns the lanes that it filled. */
static vmask draw_candidate(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                            const ag_bsdf *bsdf, const ag_sampler *sampler, float candidates, vmask active,
                            ag_shadow_test *test) {
    const vuint dimension = ag_dimension(path, AG_DIMENSION_ENDPOINT);
    const vvec2 u = ag_sampler_2d(sampler, dimension);
    ag_light_sample light;
    ag_lights_sample(walker->world->lights, &path->from,
                     &(vvec3){u.x, u.y, ag_sampler_noise(sampler, dimension)}, active, &light);
    active &= light.valid;
    if (!vany(active))
        return active;
    ag_bsdf_value scattered;
    ag_bsdf_eval(bsdf, &light.direction, active, &scattered);

    light.link.pdf_w *= candidates;
    const vfloat reach =
        walker->bidirectional ? ag_reach_towards(vertex, light.direction, &scattered) : vfloat_of(0.0f);
    const vfloat weight = ag_mis_light_sampled(&light.link, scattered.pdf_w, reach) / light.link.pdf_w;
    const vrgb arriving =
        ag_absorb(walker->world, v3_scale(light.link.radiance, weight),
                  ag_medium_towards(&vertex->surface, light.direction), light.distance, active);
    const vmask nearby = vis_finite(light.distance), recorded = active & (vertex->trail != 0u);
    const ag_rays ray = ag_rays_between(ag_leave(&vertex->surface, light.direction), light.end);
    test->ray =
        (ag_rays){ray.origin, v3_select(nearby, ray.direction, light.direction), ray.near,
                  vselect(light.link.unshadowed, vfloat_of(-1.0f), vselect(nearby, ray.far, light.distance))};
    test->contribution =
        (ag_contribution){.radiance = v3_mul(v3_mul(vertex->throughput, scattered.value), arriving),
                          .slot = path->slot,
                          .strategy = ag_strategy(vuint_of(1), vertex->depth + 2u),
                          .camera_end = vertex->trail};
    if (vany(recorded))
        test->contribution.light_end =
            ag_record_light(&walker->delivery, light.link.light, &vertex->surface.position, &light.direction,
                            light.distance, &light.link.radiance, recorded);
    return active;
}

/* Keeps one candidate, in proportion to its unshadowed light, and gives it the weight of them all: Talbot et
 * al. 2005, "Importance Resampling for Global Illumination". */
static vmask resample(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                      const ag_bsdf *bsdf, vmask active, ag_shadow_test *kept) {
    vfloat u = ag_sampler_noise(&path->sampler, ag_dimension(path, AG_DIMENSION_CONNECTION));
    vfloat total = {0}, kept_worth = {0};
    *kept = (ag_shadow_test){0};
    for (uint32_t i = 0; i < AG_LIGHT_CANDIDATES; i++) {
        const ag_sampler sampler = ag_sampler_split(&path->sampler, AG_LIGHT_CANDIDATES, i);
        ag_shadow_test test;
        const vmask drawn =
            draw_candidate(walker, path, vertex, bsdf, &sampler, AG_LIGHT_CANDIDATES, active, &test);
        if (!vany(drawn))
            continue;
        const vfloat worth = vkeep(drawn, v3_mean(v3_abs(test.contribution.radiance)));
        total += worth;
        const vfloat chance = vkeep(worth != 0.0f, worth / total);
        const vmask taken = ~(u >= chance);
        u = vat_most(vselect(taken, u / chance, (u - chance) / (1.0f - chance)), AG_BELOW_ONE);
        kept_worth = vselect(taken, worth, kept_worth);
        AG_MERGE_LANES(kept, &test, taken);
    }
    kept->contribution.radiance = v3_scale(kept->contribution.radiance, total / kept_worth);
    return kept_worth != 0.0f;
}

void ag_connect_to_light(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                         const ag_bsdf *bsdf, vmask active) {
    const vmask resampled = active & ag_resamples_lights(walker, path, bsdf), plain = active & ~resampled;
    ag_shadow_test test;
    if (vany(resampled)) {
        const vmask kept = resample(walker, path, vertex, bsdf, resampled, &test);
        ag_deliver_if_unshadowed(&walker->delivery, &test, kept);
    }
    if (!vany(plain))
        return;
    const vmask drawn = draw_candidate(walker, path, vertex, bsdf, &path->sampler, 1.0f, plain, &test);
    if (vany(drawn))
        ag_deliver_if_unshadowed(&walker->delivery, &test, drawn);
}
