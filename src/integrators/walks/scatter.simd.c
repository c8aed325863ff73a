/* Taking a walk one step further. */
#include "integrators/medium.h"
#include "integrators/walks/walk.h"

/* Roulette keeps a path's worth near this, so brighter paths always go on. The first bounce is spared more,
 * since its points are the best stratified. */
static const float ROULETTE_WORTH = 0.5f, FIRST_ROULETTE_WORTH = 0.2f;
/* A lossless scene would trap paths for ever, so long ones risk a little at each step. The risk falls with
 * the depth, so that survivors' weights grow only as this power of it, which any loss outruns. A fixed risk
 * would make the variance infinite wherever less than half of it is lost at a bounce. */
enum { LONG_PATH = 64 };
static const float LONG_PATH_POWER = 3.0f;
/* Only materials that gain energy get here, in scenes whose radiance has no finite value. */
static const float DIVERGED = 1e9f;

AG_INLINE vmask survives_roulette(ag_path *path, vfloat u, vmask active) {
    const vfloat worth = v3_max(path->throughput) * path->roulette_scale;
    const vfloat most =
        1.0f - vkeep(path->depth >= LONG_PATH, LONG_PATH_POWER / vto_float((vint)path->depth + LONG_PATH));
    const vfloat per_worth =
        vselect(path->depth == 0u, vfloat_of(1.0f / FIRST_ROULETTE_WORTH), vfloat_of(1.0f / ROULETTE_WORTH));
    const vfloat survival = vmin(most, worth * per_worth);
    path->throughput = v3_scale(path->throughput, 1.0f / survival);
    return active & ~(u >= survival) & ~(worth > DIVERGED);
}

AG_INLINE void follow_sample(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex,
                             const ag_bsdf *bsdf, const ag_bsdf_sample *sample, ag_transport transport) {
    const ag_surface *surface = &vertex->surface;
    path->error = surface->error;
    path->direction = sample->next;
    path->throughput = v3_mul(vertex->throughput, sample->weight);
    /* Radiance changes by the squared index ratio on the way in, and changes back on the way out. */
    if (transport == AG_TRANSPORT_RADIANCE)
        path->roulette_scale *= sample->eta * sample->eta;
    path->mis = (ag_mis_ray){.pdf_w = sample->pdf_w, .connectable = ~sample->delta};
    if (walker->resamples_lights) /* This one ray is weighed against all the candidates. */
        path->mis.pdf_w = vselect(ag_resamples_lights(walker, path, bsdf),
                                  sample->pdf_w / (float)AG_LIGHT_CANDIDATES, sample->pdf_w);
    if (walker->bidirectional)
        path->mis.partial_mis = ag_partial_mis(&vertex->mis, ag_cosine_at(surface, sample->next),
                                               sample->reverse_pdf_w, ~sample->delta);
    path->in_view &= sample->delta;
    path->medium = ag_medium_towards(surface, sample->next);
    path->node = vertex->node;
    if (walker->task->records_densities) {
        const ag_turn turn = {sample->next, sample->pdf_w, sample->reverse_pdf_w, sample->delta,
                              vfloat_of(1.0f)};
        path->node = ag_record_turn(walker, vertex, bsdf, &turn, transport, sample->valid);
    }
}

AG_INLINE void queue_ray(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, vfloat u,
                         vmask active) {
    active = survives_roulette(path, u, active);
    path->depth += 1u;
    ag_queue_push(&walker->ray_queue, path, sizeof *path, active);

    const vvec3 normal = vertex->surface.normal;
    const vmask crosses = v3_dot(normal, path->direction) * v3_dot(normal, vertex->given) < 0.0f;
    walker->shadow_queue.sink->rays.refraction += vcount(active & crosses);
    walker->shadow_queue.sink->rays.reflection += vcount(active & ~crosses);
}

void ag_follow_sample(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                      const ag_bsdf_sample *sample, ag_transport transport) {
    follow_sample(walker, path, vertex, bsdf, sample, transport);
}

void ag_queue_ray(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, vfloat u, vmask active) {
    queue_ray(walker, path, vertex, u, active);
}

void ag_scatter(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                ag_transport transport, vmask active) {
    const vvec2 u = ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_LOBE));
    const vvec2 choices = ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_CHOICES));
    ag_bsdf_sample sample;
    ag_bsdf_sample_f(bsdf, &(vvec3){u.x, u.y, choices.y}, active, &sample);
    follow_sample(walker, path, vertex, bsdf, &sample, transport);
    queue_ray(walker, path, vertex, choices.x, active & sample.valid);
}
