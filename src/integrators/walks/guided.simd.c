/* A guided step of a camera path. The guide's estimates decide how often, on average, the vertex gathers
 * light and how often it scatters. By Rath et al. 2022, "EARS: Efficiency-Aware Russian Roulette and
 * Splitting", the picture's variance times its cost is least at
 *
 *     n = (throughput / pixel) sqrt(moment / cost) sqrt(picture's cost / picture's relative variance)
 *
 * where the moment is the second one if n < 1, which is roulette, and the variance if n > 1, which is
 * splitting. */
#include "integrators/guiding/samples.h"
#include "integrators/walks/walk.h"

enum { TRAINED_DEPTH = 16 }; /* Later vertices leave no records, which bounds the memory. */

/* Bounds the weights where a leaf has missed some light. */
static const float LEAST_SURVIVAL = 0.25f;
/* The first vertex has the best strata, which roulette would spoil. */
static const float FIRST_VERTEX_MARGIN = 2.0f;
/* A leaf's variance is partly between its points, which splitting cannot lower, and branches run in packets
 * that are partly empty. So less splitting pays than the formula says. */
static const float SPLITTING = 0.3f;
/* Only materials that gain energy get here. */
static const float DIVERGED = 1e15f;

AG_INLINE vfloat survival(vfloat factor, vfloat worth, vmask known) {
    return vselect(known, vclamp(factor * worth, LEAST_SURVIVAL, 1.0f), vfloat_of(1.0f));
}

/* Adds a record in the lanes that train, below the path's present one. Returns the new value for
 * path->guiding. */
static vuint add_records(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex, vuint leaf,
                         float cost, vmask lanes) {
    ag_training_records *records = &walker->records;
    if (!ag_training_records_reserve(records, AG_LANES)) {
        walker->out_of_memory = true;
        lanes = vmask_of(false);
    }
    walker->shadow_queue.credits = records->credits;
    const vfloat throughput = v3_mean(vertex->throughput);
    const vuint parent = ag_training_record_of(path);
    vuint guiding = path->guiding;
    AG_FOR_EACH_LANE (lane, lanes) {
        guiding[lane] = (uint32_t)records->count << 3 | (guiding[lane] & 7);
        ag_training_record *record = &records->items[records->count++];
        record->parent = parent[lane];
        record->item = path->item[lane];
        record->leaf = leaf[lane];
        record->throughput = throughput[lane];
        record->cost = cost;
        record->pdf_w = 0.0f;
    }
    return guiding;
}

AG_INLINE vmask trains(const ag_walker *walker, const ag_path *path, const ag_bsdf *bsdf, vmask active) {
    return vmask_of(walker->shadow_queue.job->trains && !ag_is_subtracting(&walker->shadow_queue)) & active &
           bsdf->connectable & (path->depth < (uint32_t)TRAINED_DEPTH);
}

static void gather(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                   const ag_guided_vertex *guided, vmask active) {
    const vuint guiding = path->guiding;
    const vmask training = trains(walker, path, bsdf, active);
    if (vany(training)) {
        const float cost = 0.7f + 4.0f * walker->connection_rate + (walker->merges ? 0.7f : 0.0f);
        path->guiding = add_records(walker, path, vertex, guided->distribution.leaf, cost, training);
    }
    ag_gather_light(walker, path, vertex, bsdf, guided, active);
    path->guiding = guiding;
}

/* One-sample MIS between the lobes and the material. The sample's pdfs stay the material's. Returns the true
 * one. */
static vfloat sample_direction(const ag_bsdf *bsdf, const ag_guiding_distribution *distribution, vvec3 u,
                               vmask active, ag_bsdf_sample *out) {
    const vfloat share = distribution->share;
    const vmask by_lobes = active & (u.x < share);
    u.x = vat_most(vselect(by_lobes, u.x / share, (u.x - share) / (1.0f - share)), AG_BELOW_ONE);
    ag_bsdf_sample_f(bsdf, &u, active & ~by_lobes, out);
    vrgb value = v3_scale(out->weight, out->pdf_w);
    if (vany(by_lobes)) {
        const vvec3 next = ag_guiding_direction(distribution, (vvec2){u.x, u.y});
        ag_bsdf_value scattered;
        ag_bsdf_eval(bsdf, &next, by_lobes, &scattered);
        value = v3_select(by_lobes, scattered.value, value);
        out->valid |= by_lobes & (v3_max(scattered.value) > 0.0f) & (scattered.pdf_w > 0.0f);
        out->next = v3_select(by_lobes, next, out->next);
        out->pdf_w = vselect(by_lobes, scattered.pdf_w, out->pdf_w);
        out->reverse_pdf_w = vselect(by_lobes, scattered.reverse_pdf_w, out->reverse_pdf_w);
        out->eta = vselect(by_lobes, vfloat_of(1.0f), out->eta);
    }
    const vfloat pdf_w =
        vselect(out->delta, 1.0f - share, ag_guided_pdf(distribution, &out->next, out->pdf_w));
    out->valid &= pdf_w > 1e-30f;
    out->weight = v3_scale(value, 1.0f / pdf_w);
    return pdf_w;
}

static void record_direction(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, vuint leaf,
                             const ag_bsdf_sample *sample, vfloat pdf_w, vmask lanes) {
    const vuint before = path->guiding;
    path->guiding = add_records(walker, path, vertex, leaf, 1.0f, lanes);
    const vfloat scale = vselect(sample->delta, vfloat_of(AG_DELTA_PDF), vfloat_of(1.0f));
    const vfloat drawn = vselect(sample->valid, scale * pdf_w, vfloat_of(1.0f)),
                 by_material = scale * sample->pdf_w;
    AG_FOR_EACH_LANE (lane, path->guiding != before) {
        ag_training_record *record = &walker->records.items[path->guiding[lane] >> 3];
        record->pdf_w = drawn[lane];
        record->bsdf_pdf_w = by_material[lane];
        record->position = v3_lane(&vertex->surface.position, lane);
        record->direction = v3_lane(&sample->next, lane);
    }
}

static void scatter(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                    const ag_guided_vertex *guided, vmask known, vmask active) {
    const vvec2 u = ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_LOBE));
    const vvec2 choices = ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_CHOICES));
    ag_bsdf_sample sample;
    const vfloat pdf_w =
        sample_direction(bsdf, &guided->distribution, (vvec3){u.x, u.y, choices.y}, active, &sample);
    const vmask training = trains(walker, path, bsdf, active);
    if (vany(training))
        record_direction(walker, path, vertex, guided->distribution.leaf, &sample, pdf_w, training);
    const vfloat gain = pdf_w / sample.pdf_w;
    /* Light paths cannot know what the guide would do, so bidirectional MIS keeps the material's densities.
     */
    if (!walker->bidirectional)
        sample.pdf_w = vselect(sample.delta, sample.pdf_w, pdf_w * guided->branches);
    ag_follow_sample(walker, path, vertex, bsdf, &sample, AG_TRANSPORT_RADIANCE);
    /* Plain roulette would end just the paths that were guided best, since their throughput is least. It is
     * left for the vertices of which nothing is known, and there it sees only the material's weight. */
    const vfloat brightest = v3_max(path->throughput);
    path->roulette_scale = vselect(known, 1.0f / brightest, path->roulette_scale * gain);
    ag_queue_ray(walker, path, vertex, choices.x,
                 active & sample.valid & ~(brightest < 1e-30f) & ~(brightest > DIVERGED));
}

/* The base 2 logarithm of the nearest power of two that the path may still split into. */
AG_INLINE vuint halvings_for(const ag_path *path, vfloat wanted) {
    const vint rounded = ((vint)vclamp(1.41421356f * wanted, 1.0f, 1e6f) >> 23) - 127;
    return (vuint)vmin_int(rounded, AG_SPLIT_BITS - (vint)(path->guiding & 7u));
}

void ag_gather_and_scatter_guided(ag_walker *walker, ag_path *path, ag_path_vertex *vertex,
                                  const ag_bsdf *bsdf, vmask active) {
    ag_guided_vertex guided;
    const ag_guiding_distribution *distribution = &guided.distribution;
    ag_guiding_distribution_at(&walker->guide->field, &vertex->surface.position,
                               ag_guiding_root_at(vertex, bsdf, vertex->given), active & bsdf->connectable,
                               &guided.distribution);
    const vrgb throughput = vertex->throughput;
    const vfloat importance = vgather(walker->importances, path->item, active),
                 factor = importance * v3_mean(throughput);
    const vmask known = (distribution->scattering > 0.0f) & (importance > 0.0f);
    const vuint halvings = halvings_for(path, vkeep(known, SPLITTING * factor * distribution->splitting));
    guided.branches = vpower_of_two(halvings);
    const vfloat margin = vselect(path->depth == 0u, vfloat_of(FIRST_VERTEX_MARGIN), vfloat_of(1.0f));
    const vfloat gathers = survival(margin * factor, distribution->connecting, known);
    const vfloat scatters = survival(margin * factor, distribution->scattering, known & (halvings == 0u));
    const vvec2 u = ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_GUIDING));

    const vmask gathering = active & bsdf->connectable & (u.x < gathers);
    if (vany(gathering)) {
        vertex->throughput = v3_scale(throughput, 1.0f / gathers);
        gather(walker, path, vertex, bsdf, &guided, gathering);
    }
    active &= u.y < scatters;
    vertex->throughput = v3_scale(throughput, 1.0f / (scatters * guided.branches));
    path->guiding += halvings;
    for (uint32_t i = 0; vany(active &= guided.branches > (float)i); i++) {
        ag_path branch = *path;
        branch.sampler = ag_sampler_branch(&path->sampler, halvings, vuint_of(i));
        scatter(walker, &branch, vertex, bsdf, &guided, known, active);
    }
}
