/* Walks from the camera. Alone they are the path tracer. */
#include "integrators/medium.h"
#include "integrators/shown.h"
#include "integrators/walks/walk.h"

typedef struct light_visit {
    ag_walker *walker;
    const ag_path *path;
} light_visit;

/* The path's ray has met a light, which ends a path with no vertex from the light's side. */
static void collect_light(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    ag_walker *walker = ((const light_visit *)user)->walker;
    const ag_path *path = ((const light_visit *)user)->path;
    ag_light_eval focused;
    if (walker->task->focus.count > 0) {
        focused = *eval;
        ag_apply_focus(walker->task, &path->from.position, &path->direction, distance, met, &focused);
        eval = &focused;
    }
    const vfloat weight = ag_mis_light_met(&path->mis, eval);
    const vrgb arriving = v3_scale(ag_absorb_along(walker->world, eval->radiance, path->medium,
                                                   path->from.position, path->direction, distance, met),
                                   weight);
    ag_contribution found = {.radiance = v3_mul(path->throughput, arriving),
                             .item = path->item,
                             .strategy = ag_strategy(vuint_of(0), path->depth + 2u),
                             .camera_end = path->node,
                             .record = ag_training_record_of(path)};
    const vmask recorded = met & (path->node != 0u);
    if (vany(recorded))
        found.light_end = ag_record_light(&walker->shadow_queue, eval->light, &path->from.position,
                                          &path->direction, distance, &arriving, recorded);
    if (walker->task->records_densities)
        found.light_end = ag_record_light_densities(walker, found.light_end, eval, weight, recorded);
    ag_contribute(&walker->shadow_queue, &found, met);
}

/* Returns the lanes that met a surface, and queues them. */
static vmask intersect(ag_walker *walker, ag_path_hit *traced, const ag_rays *rays, ag_coherence coherence,
                       vmask active) {
    const ag_path *path = &traced->path;
    const vmask hit = ag_geometry_look(walker->world->geometry, rays, coherence,
                                       (ag_sight){path->in_view, path->depth == 0u}, active, &traced->hit);
    const ag_light_probe probe = {&path->from, path->direction, traced->hit.distance, path->depth == 0u};
    ag_lights_visit_met(walker->world->lights, &probe, active, collect_light, &(light_visit){walker, path});
    ag_queue_push(&walker->hit_queue, traced, sizeof *traced, hit);
    return hit;
}

typedef struct camera_paths { /* A packet of them, about to start. */
    ag_work_items items;
    vuint bits, which; /* Each is one of its sample's 2^bits. */
} camera_paths;

typedef struct cursor {
    uint32_t item, which, end;
} cursor;

static camera_paths take_paths(const ag_walker *walker, cursor *next) {
    const ag_job *job = walker->shadow_queue.job;
    if (!ag_walker_splits_pixels(walker)) {
        next->item += AG_LANES;
        return (camera_paths){.items = ag_work_items_from(job, next->item - AG_LANES, next->end)};
    }
    camera_paths taken = {0};
    for (int lane = 0; lane < AG_LANES && next->item < next->end;) {
        const ag_pixel pixel = job->pixels[next->item / job->sample_count];
        const uint32_t bits = ag_walker_camera_bits(walker, pixel);
        for (; lane < AG_LANES && next->which >> bits == 0; lane++) {
            taken.items.active[lane] = -1;
            taken.items.item[lane] = next->item;
            taken.items.x[lane] = pixel.x;
            taken.items.y[lane] = pixel.y;
            taken.items.index[lane] = job->first_sample + next->item % job->sample_count;
            taken.bits[lane] = bits;
            taken.which[lane] = next->which++;
        }
        if (next->which >> bits)
            *next = (cursor){next->item + 1, 0, next->end};
    }
    return taken;
}

static void generate(ag_walker *walker, const camera_paths *paths) {
    const ag_work_items *items = &paths->items;
    const vfloat count = vpower_of_two(paths->bits), share = 1.0f / count;
    ag_sampler sampler = ag_work_items_sampler(walker->task, items);
    if (ag_walker_splits_pixels(walker))
        sampler = ag_sampler_branch(&sampler, paths->bits, paths->which);
    if (walker->guide)
        ag_sampler_rescramble(&sampler, walker->guide->stage);
    vvec2 film;
    ag_rays rays;
    const bool subtracts = ag_is_subtracting(&walker->shadow_queue);
    const vmask active =
        ag_work_items_camera_rays(walker->task, &walker->filter, subtracts, items, &sampler, &film, &rays);
    ag_path_hit traced;
    traced.path = (ag_path){
        .from = {rays.origin, rays.direction, vmask_of(false)},
        .direction = rays.direction,
        .throughput = {share, share, share},
        .roulette_scale = count * ag_min(fabsf(walker->shadow_queue.weight), 1.0f),
        .mis = ag_mis_camera_ray(),
        .sampler = sampler,
        .item = items->item,
        .medium = vuint_of(AG_NO_MEDIUM),
        .in_view = active,
        .node = ag_record_camera(&walker->shadow_queue, items->x, items->y, film, &rays.origin, active)};
    const vmask hit = intersect(walker, &traced, &rays, AG_RAYS_COHERENT, active);
    ag_sink *sink = walker->shadow_queue.sink;
    AG_FOR_EACH_LANE (lane, hit & vmask_of(!subtracts))
        sink->samples[items->item[lane]].coverage += share[lane];
    sink->rays.camera += vcount(active);
    sink->rays.camera_hits += vcount(hit);
}

static ag_mis_vertex mis_on_arrival(const ag_walker *walker, const ag_path *path, vfloat distance,
                                    vfloat cosine) {
    const vfloat density = ag_camera_density(&walker->task->camera, &path->direction, distance);
    const ag_mis_vertex first = ag_mis_from_camera(density, cosine, ag_connection_rate_along(walker, path));
    const ag_mis_vertex later = ag_mis_from_surface(&path->mis, distance, cosine, walker->connection_rate);
    const vmask is_first = path->depth == 0u;
    return (ag_mis_vertex){vselect(is_first, first.area, later.area),
                           vselect(is_first, first.connect, later.connect),
                           vselect(is_first, first.behind, later.behind)};
}

static void make_vertex(ag_walker *walker, ag_path_hit *traced, vmask active, ag_path_vertex *vertex) {
    ag_path *path = &traced->path;
    const ag_surface *surface = &vertex->surface;
    const ag_rays rays = ag_path_ray(path);
    ag_geometry_surface(walker->world->geometry, &rays, &traced->hit, active, &vertex->surface);
    vertex->given = v3_negate(path->direction);
    path->medium = vselect_uint(path->depth == 0u, ag_medium_towards(surface, vertex->given), path->medium);
    vertex->throughput = ag_absorb_along(walker->world, path->throughput, path->medium, rays.origin,
                                         rays.direction, traced->hit.distance, active);
    if (walker->bidirectional)
        vertex->mis =
            mis_on_arrival(walker, path, traced->hit.distance, ag_cosine_at(surface, vertex->given));
    if (walker->merges)
        ag_mis_add_merging(&vertex->mis, ag_mis_eta_at(walker, vertex, path->in_view));
    vertex->depth = path->depth;
    vertex->node = path->node;
    const vmask recorded = active & (path->node != 0u);
    if (vany(recorded))
        vertex->node = ag_record_vertex(&walker->shadow_queue, AG_VERTEX_SURFACE, surface->instance,
                                        &surface->position, &path->throughput, path->node, recorded);
}

static void collect_emitter(ag_walker *walker, const ag_path_hit *traced, const ag_surface *surface,
                            vmask emitting) {
    const ag_path *path = &traced->path;
    const bool has_rivals = vany(emitting & (path->mis.connectable | (path->mis.partial_mis > 0.0f)));
    ag_light_eval eval = {0};
    ag_lights_eval_hit(walker->world->lights, has_rivals ? &path->from : NULL, &path->direction, surface,
                       emitting, &eval);
    collect_light(&(light_visit){walker, path}, &eval, traced->hit.distance, emitting);
}

/* No other strategy samples what a surface shows, so it counts in full. */
static void collect_shown(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                          const ag_bsdf *bsdf, vmask active) {
    const vrgb shown = ag_shown_radiance(walker->world, &vertex->surface, &bsdf->shading_normal, active);
    const ag_contribution found = {.radiance = v3_mul(vertex->throughput, shown),
                                   .item = path->item,
                                   .strategy = ag_strategy(vuint_of(0), path->depth + 2u),
                                   .camera_end = vertex->node,
                                   .record = ag_training_record_of(path)};
    ag_contribute(&walker->shadow_queue, &found, active);
}

static void note_features(ag_features *features, const ag_path_hit *traced, const ag_path_vertex *vertex,
                          const ag_bsdf *bsdf, vmask first) {
    const vfloat share = traced->path.throughput.x;
    const vrgb albedo = v3_scale(ag_bsdf_albedo(bsdf, first), share);
    const vvec3 normal =
        v3_scale(v3_mul_sign(bsdf->shading_normal, v3_dot(vertex->surface.normal, vertex->given)), share);
    AG_FOR_EACH_LANE (lane, first) {
        ag_features *sum = &features[traced->path.item[lane]];
        *sum = (ag_features){ag_rgb_add(sum->albedo, vrgb_lane(&albedo, lane)),
                             ag_add(sum->normal, v3_lane(&normal, lane)),
                             sum->depth + share[lane] * traced->hit.distance[lane]};
    }
}

static void shade(ag_walker *walker, ag_path_hit *traced, vmask active) {
    ag_path *path = &traced->path;
    ag_path_vertex vertex;
    make_vertex(walker, traced, active, &vertex);
    const vmask emitting = active & (vertex.surface.emitter != AG_NO_EMITTER);
    if (vany(emitting))
        collect_emitter(walker, traced, &vertex.surface, emitting);

    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, walker->world->materials, &vertex.surface, &vertex.given, AG_TRANSPORT_RADIANCE,
               walker->bidirectional, active);
    if (walker->world->shows_radiance)
        collect_shown(walker, path, &vertex, &bsdf, active);
    if (walker->shadow_queue.sink->features && !ag_is_subtracting(&walker->shadow_queue) &&
        vany(active & (path->depth == 0u)))
        note_features(walker->shadow_queue.sink->features, traced, &vertex, &bsdf,
                      active & (path->depth == 0u));

    active &= bsdf.scatters & (path->depth < walker->camera_depth);
    if (!vany(active))
        return;
    path->from = ag_light_context_at(&vertex, &bsdf);
    if (walker->guide) {
        ag_gather_and_scatter_guided(walker, path, &vertex, &bsdf, active);
        return;
    }
    if (vany(active & bsdf.connectable))
        ag_gather_light(walker, path, &vertex, &bsdf, NULL, active & bsdf.connectable);
    ag_scatter(walker, path, &vertex, &bsdf, AG_TRANSPORT_RADIANCE, active);
}

static bool walk(ag_walker *walker, uint32_t first, uint32_t end) {
    ag_path_hit traced;
    vmask active;
    cursor next = {first, 0, end};
    while (next.item < end || walker->ray_queue.count > 0) {
        if (ag_walker_must_stop(walker))
            return false;
        while (ag_queue_pop(&walker->ray_queue, &traced.path, sizeof traced.path, &active)) {
            const ag_rays rays = ag_path_ray(&traced.path);
            intersect(walker, &traced, &rays, AG_RAYS_SCATTERED, active);
        }
        while (next.item < end && walker->hit_queue.count + AG_LANES <= AG_WAVEFRONT_SIZE) {
            const camera_paths paths = take_paths(walker, &next);
            generate(walker, &paths);
        }
        while (ag_queue_pop(&walker->hit_queue, &traced, sizeof traced, &active))
            shade(walker, &traced, active);
        ag_shadow_queue_flush(&walker->shadow_queue);
    }
    return !ag_walker_must_stop(walker);
}

bool ag_walk_from_camera(ag_walker *walker, uint32_t first, uint32_t end) {
    const float negative_mass = walker->filter.negative_mass;
    walker->shadow_queue.weight = 1.0f + negative_mass;
    bool finished = walk(walker, first, end);
    walker->shadow_queue.weight = -negative_mass;
    finished = finished && (negative_mass == 0.0f || walk(walker, first, end));
    walker->shadow_queue.weight = 1.0f;
    return finished;
}
