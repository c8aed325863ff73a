/* Next-event estimation: the strategy that draws a point of a light. */
#include "base/simd/lane_record.h"
#include "integrators/medium.h"
#include "integrators/walks/walk.h"

/* The light tree knows nothing of materials, so among many lights it seldom picks the one in a highlight.
 * Elsewhere, and after the first vertex, more candidates cost more time than the noise that they remove. */
vmask ag_resamples_lights(const ag_walker *walker, const ag_path *path, const ag_bsdf *bsdf) {
    const vmask first = path->depth == 0u;
    if (!walker->resamples_lights || !vany(first))
        return vmask_of(false);
    return first & ag_bsdf_is_glossy(bsdf);
}

/* One of `candidates` draws. Returns the lanes that it filled. */
static vmask sample_candidate(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                              const ag_bsdf *bsdf, const ag_guided_vertex *guided, const ag_sampler *sampler,
                              float candidates, vmask active, ag_shadow_test *test) {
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

    light.eval.pdf_w *= candidates;
    ag_apply_focus(walker->task, &vertex->surface.position, &light.direction, light.distance, active,
                   &light.eval);
    vfloat rival_pdf_w = scattered.pdf_w;
    if (guided && !walker->bidirectional)
        rival_pdf_w =
            guided->branches * ag_guided_pdf(&guided->distribution, &light.direction, scattered.pdf_w);
    const vfloat partial_mis =
        walker->bidirectional ? ag_partial_mis_towards(vertex, light.direction, &scattered) : vfloat_of(0.0f);
    const vfloat mis_weight = ag_mis_light_sampled(&light.eval, rival_pdf_w, partial_mis);
    const vfloat weight = mis_weight / light.eval.pdf_w;
    const vrgb arriving = ag_absorb_along(walker->world, v3_scale(light.eval.radiance, weight),
                                          ag_medium_towards(&vertex->surface, light.direction),
                                          vertex->surface.position, light.direction, light.distance, active);
    const vmask nearby = vis_finite(light.distance), recorded = active & (vertex->node != 0u);
    const ag_rays ray = ag_rays_between(ag_leave(&vertex->surface, light.direction), light.end);
    test->ray =
        (ag_rays){ray.origin, v3_select(nearby, ray.direction, light.direction), ray.near,
                  vselect(light.eval.unshadowed, vfloat_of(-1.0f), vselect(nearby, ray.far, light.distance))};
    test->contribution =
        (ag_contribution){.radiance = v3_mul(v3_mul(vertex->throughput, scattered.value), arriving),
                          .item = path->item,
                          .strategy = ag_strategy(vuint_of(1), vertex->depth + 2u),
                          .camera_end = ag_connected_node(walker, vertex, bsdf, light.direction, &scattered,
                                                          mis_weight, AG_TRANSPORT_RADIANCE, active),
                          .record = ag_training_record_of(path)};
    if (vany(recorded))
        test->contribution.light_end =
            ag_record_light(&walker->shadow_queue, light.eval.light, &vertex->surface.position,
                            &light.direction, light.distance, &light.eval.radiance, recorded);
    if (walker->task->records_densities)
        test->contribution.light_end = ag_record_light_densities(walker, test->contribution.light_end,
                                                                 &light.eval, vfloat_of(1.0f), recorded);
    return active;
}

/* Keeps one candidate, in proportion to its unshadowed light, and gives it the weight of them all: Talbot et
 * al. 2005, "Importance Resampling for Global Illumination". */
static vmask resample(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                      const ag_bsdf *bsdf, const ag_guided_vertex *guided, vmask active,
                      ag_shadow_test *kept) {
    vfloat u = ag_sampler_noise(&path->sampler, ag_dimension(path, AG_DIMENSION_CONNECTION));
    vfloat total = {0}, kept_worth = {0};
    *kept = (ag_shadow_test){0};
    for (uint32_t i = 0; i < AG_LIGHT_CANDIDATES; i++) {
        const ag_sampler sampler = ag_sampler_split(&path->sampler, AG_LIGHT_CANDIDATES, i);
        ag_shadow_test test;
        const vmask sampled = sample_candidate(walker, path, vertex, bsdf, guided, &sampler,
                                               AG_LIGHT_CANDIDATES, active, &test);
        if (!vany(sampled))
            continue;
        const vfloat worth = vkeep(sampled, v3_mean(v3_abs(test.contribution.radiance)));
        total += worth;
        const vfloat pmf = vkeep(worth != 0.0f, worth / total);
        const vmask taken = ~(u >= pmf);
        u = vat_most(vselect(taken, u / pmf, (u - pmf) / (1.0f - pmf)), AG_BELOW_ONE);
        kept_worth = vselect(taken, worth, kept_worth);
        AG_MERGE_LANES(kept, &test, taken);
    }
    kept->contribution.radiance = v3_scale(kept->contribution.radiance, total / kept_worth);
    return kept_worth != 0.0f;
}

void ag_connect_to_light(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                         const ag_bsdf *bsdf, const ag_guided_vertex *guided, vmask active) {
    const vmask resampled = active & ag_resamples_lights(walker, path, bsdf), plain = active & ~resampled;
    ag_shadow_test test;
    if (vany(resampled)) {
        const vmask kept = resample(walker, path, vertex, bsdf, guided, resampled, &test);
        ag_shadow_queue_push(&walker->shadow_queue, &test, kept);
    }
    if (!vany(plain))
        return;
    const vmask sampled =
        sample_candidate(walker, path, vertex, bsdf, guided, &path->sampler, 1.0f, plain, &test);
    if (vany(sampled))
        ag_shadow_queue_push(&walker->shadow_queue, &test, sampled);
}
