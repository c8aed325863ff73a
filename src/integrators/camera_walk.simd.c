/* Walks from the camera. Alone they are the path tracer. */
#include "integrators/medium.h"
#include "integrators/walk.h"

typedef struct flight {
    ag_walker *walker;
    const ag_path *path;
} flight;

/* The path's ray has met a light, which ends a path with no vertex from the light's side. */
static void collect_light(void *user, const ag_light_link *link, vfloat distance, vmask met) {
    ag_walker *walker = ((const flight *)user)->walker;
    const ag_path *path = ((const flight *)user)->path;
    const vrgb arriving = v3_scale(ag_absorb(walker->world, link->radiance, path->medium, distance, met),
                                   ag_mis_light_met(&path->mis, link));
    ag_contribution found = {.radiance = v3_mul(path->throughput, arriving),
                             .slot = path->slot,
                             .strategy = ag_strategy(vuint_of(0), path->depth + 2u),
                             .camera_end = path->trail};
    const vmask recorded = met & (path->trail != 0u);
    if (vany(recorded))
        found.light_end = ag_record_light(&walker->delivery, link->light, &path->from.position,
                                          &path->direction, distance, &arriving, recorded);
    ag_deliver(&walker->delivery, &found, met);
}

/* Returns the lanes that met a surface, and queues them. */
static vmask fly(ag_walker *walker, ag_landed_path *landing, const ag_rays *rays, ag_coherence coherence,
                 vmask active) {
    const ag_path *path = &landing->path;
    const vmask landed =
        ag_geometry_intersect(walker->world->geometry, rays, coherence, active, &landing->hit);
    const ag_light_probe probe = {&path->from, path->direction, landing->hit.distance, path->depth == 0u};
    ag_lights_visit_met(walker->world->lights, &probe, active, collect_light, &(flight){walker, path});
    ag_queue_push(&walker->landed, landing, sizeof *landing, landed);
    return landed;
}

static void launch(ag_walker *walker, const ag_slots *slots) {
    const ag_sampler sampler = ag_slots_sampler(walker->task, slots);
    vvec2 film;
    ag_rays rays;
    const vmask active = ag_slots_camera_rays(walker->task, &walker->filter, slots, &sampler, &film, &rays);
    ag_landed_path landing;
    landing.path = (ag_path){
        .from = {rays.origin, rays.direction, vmask_of(false)},
        .direction = rays.direction,
        .throughput = v3_one(),
        .roulette_scale = vfloat_of(1.0f),
        .mis = ag_mis_camera_ray(),
        .sampler = sampler,
        .slot = slots->slot,
        .medium = vuint_of(AG_NO_MEDIUM),
        .trail = ag_record_camera(&walker->delivery, slots->x, slots->y, film, &rays.origin, active)};
    const vmask landed = fly(walker, &landing, &rays, AG_RAYS_COHERENT, active);
    ag_sink *sink = walker->delivery.sink;
    AG_FOR_EACH_LANE (lane, landed)
        sink->samples[slots->slot[lane]].coverage = 1.0f;
    sink->rays.camera += vcount(active);
    sink->rays.camera_hits += vcount(landed);
}

static ag_mis_vertex mis_on_arrival(const ag_walker *walker, const ag_path *path, vfloat distance,
                                    vfloat cosine) {
    const vfloat density = ag_camera_density(&walker->task->camera, &path->direction, distance);
    const ag_mis_vertex first = ag_mis_from_camera(density, cosine, walker->light_paths);
    const ag_mis_vertex later = ag_mis_from_surface(&path->mis, distance, cosine);
    const vmask is_first = path->depth == 0u;
    return (ag_mis_vertex){vselect(is_first, first.area, later.area),
                           vselect(is_first, first.connect, later.connect),
                           vselect(is_first, first.behind, later.behind)};
}

static void arrive(ag_walker *walker, ag_landed_path *landing, vmask active, ag_path_vertex *vertex) {
    ag_path *path = &landing->path;
    const ag_surface *surface = &vertex->surface;
    const ag_rays rays = ag_path_ray(path);
    ag_geometry_surface(walker->world->geometry, &rays, &landing->hit, active, &vertex->surface);
    vertex->given = v3_negate(path->direction);
    path->medium = vselect_uint(path->depth == 0u, ag_medium_towards(surface, vertex->given), path->medium);
    vertex->throughput =
        ag_absorb(walker->world, path->throughput, path->medium, landing->hit.distance, active);
    if (walker->bidirectional)
        vertex->mis =
            mis_on_arrival(walker, path, landing->hit.distance, ag_cosine_at(surface, vertex->given));
    vertex->depth = path->depth;
    vertex->trail = path->trail;
    const vmask recorded = active & (path->trail != 0u);
    if (vany(recorded))
        vertex->trail = ag_record_vertex(&walker->delivery, AG_VERTEX_SURFACE, surface->instance,
                                         &surface->position, &path->throughput, path->trail, recorded);
}

static void collect_emitter(ag_walker *walker, const ag_landed_path *landing, const ag_surface *surface,
                            vmask emitting) {
    const ag_path *path = &landing->path;
    const bool has_rivals = vany(emitting & (path->mis.connectable | (path->mis.reach > 0.0f)));
    ag_light_link link = {0};
    ag_lights_link_hit(walker->world->lights, has_rivals ? &path->from : NULL, &path->direction, surface,
                       emitting, &link);
    collect_light(&(flight){walker, path}, &link, landing->hit.distance, emitting);
}

/* No other strategy samples a surface that shows the environment, so it counts in full. */
static void collect_shown_environment(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                                      const ag_bsdf *bsdf, vmask active) {
    vmask showing = {0};
    AG_FOR_EACH_LANE (lane, active)
        showing[lane] =
            walker->world->description->materials[vertex->surface.material[lane]].shows_environment ? -1 : 0;
    if (!vany(showing))
        return;
    const vrgb shown = ag_lights_environment(walker->world->lights, &bsdf->shading_normal, showing);
    const ag_contribution found = {.radiance = v3_mul(vertex->throughput, shown),
                                   .slot = path->slot,
                                   .strategy = ag_strategy(vuint_of(0), path->depth + 2u),
                                   .camera_end = vertex->trail};
    ag_deliver(&walker->delivery, &found, showing);
}

static void note_features(ag_features *features, const ag_landed_path *landing, const ag_path_vertex *vertex,
                          const ag_bsdf *bsdf, vmask first) {
    const vrgb albedo = ag_bsdf_albedo(bsdf, first);
    const vvec3 normal = v3_mul_sign(bsdf->shading_normal, v3_dot(vertex->surface.normal, vertex->given));
    AG_FOR_EACH_LANE (lane, first)
        features[landing->path.slot[lane]] =
            (ag_features){vrgb_lane(&albedo, lane), v3_lane(&normal, lane), landing->hit.distance[lane]};
}

static void shade(ag_walker *walker, ag_landed_path *landing, vmask active) {
    ag_path *path = &landing->path;
    ag_path_vertex vertex;
    arrive(walker, landing, active, &vertex);
    const vmask emitting = active & (vertex.surface.emitter != AG_NO_EMITTER);
    if (vany(emitting))
        collect_emitter(walker, landing, &vertex.surface, emitting);

    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, walker->world->materials, &vertex.surface, &vertex.given, AG_TRANSPORT_RADIANCE,
               walker->bidirectional, active);
    if (walker->world->shows_environment)
        collect_shown_environment(walker, path, &vertex, &bsdf, active);
    if (walker->delivery.sink->features && vany(active & (path->depth == 0u)))
        note_features(walker->delivery.sink->features, landing, &vertex, &bsdf, active & (path->depth == 0u));

    active &= bsdf.scatters & (path->depth < walker->camera_depth);
    if (!vany(active))
        return;
    path->from = ag_receiver_at(&vertex, &bsdf);
    if (vany(active & bsdf.connectable)) {
        ag_connect_to_light(walker, path, &vertex, &bsdf, active & bsdf.connectable);
        if (walker->bidirectional)
            ag_connect_to_light_path(walker, path, &vertex, &bsdf, active & bsdf.connectable);
    }
    ag_scatter(walker, path, &vertex, &bsdf, AG_TRANSPORT_RADIANCE, active);
}

bool ag_walk_from_camera(ag_walker *walker, uint32_t first, uint32_t end) {
    ag_landed_path landing;
    vmask active;
    while (first < end || walker->flying.count > 0) {
        if (ag_walker_must_stop(walker))
            return false;
        while (ag_queue_pop(&walker->flying, &landing.path, sizeof landing.path, &active)) {
            const ag_rays rays = ag_path_ray(&landing.path);
            fly(walker, &landing, &rays, AG_RAYS_SCATTERED, active);
        }
        for (; first < end && walker->landed.count + AG_LANES <= AG_BATCH; first += AG_LANES) {
            const ag_slots slots = ag_slots_from(walker->delivery.job, first, end);
            launch(walker, &slots);
        }
        while (ag_queue_pop(&walker->landed, &landing, sizeof landing, &active))
            shade(walker, &landing, active);
        ag_delivery_flush(&walker->delivery);
    }
    return !ag_walker_must_stop(walker);
}
