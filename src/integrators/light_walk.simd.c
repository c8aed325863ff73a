/* Walks from the lights. Alone they are the light tracer. */
#include "integrators/medium.h"
#include "integrators/walk.h"

/* The dimensions that a camera path spends on the film and the lens start a light path. */
enum { DIMENSION_POSITION = AG_DIMENSION_FILM, DIMENSION_HEADING = AG_DIMENSION_LENS };

/* Light paths serve the whole image, so those of one sample index form one sequence, across the pixels. */
static ag_sampler sampler_for(const ag_task *task, const ag_slots *slots) {
    const vuint pixel = (slots->y - task->crop.y) * task->crop.width + (slots->x - task->crop.x);
    return ag_sampler_start(task->seed, slots->index, vuint_of(UINT32_MAX), pixel);
}

/* What an emitted ray carries depends on where it lands, since a light may fade with distance. */
static vmask receive_emission(ag_walker *walker, const ag_light_ray *emitted, ag_path *path,
                              ag_path_vertex *vertex, vmask active) {
    ag_light_link link;
    ag_lights_link_emitted(walker->world->lights, emitted, &path->from, active, &link);
    path->throughput = v3_scale(link.radiance, 1.0f / link.emission_pdf);
    path->roulette_scale = 1.0f / v3_max(path->throughput);
    vertex->mis = ag_mis_from_light(&link, ag_cosine_at(&vertex->surface, vertex->given));
    if (walker->delivery.sink->trail)
        path->trail = ag_record_vertex(&walker->delivery, AG_VERTEX_LIGHT, link.light, &emitted->origin,
                                       &link.radiance, vuint_of(0), active);
    return active & (link.emission_pdf > 0.0f) & vis_finite(path->roulette_scale);
}

/* A ray from beyond the scene starts at its bounds, but has crossed an endless medium. */
static void lengthen_from_beyond(const ag_description *description, const ag_light_ray *emitted,
                                 vfloat *distance, vmask active) {
    AG_FOR_EACH_LANE (lane, active & (emitted->light < description->light_count))
        if (description->lights[emitted->light[lane]].kind != AG_LIGHT_POINT)
            (*distance)[lane] = INFINITY;
}

/* `emitted` is NULL after the first vertex. */
static void shade(ag_walker *walker, ag_landed_path *landing, const ag_light_ray *emitted, vmask active) {
    ag_path *path = &landing->path;
    ag_path_vertex vertex;
    const ag_surface *surface = &vertex.surface;
    const ag_rays rays = ag_path_ray(path);
    ag_geometry_surface(walker->world->geometry, &rays, &landing->hit, active, &vertex.surface);
    vertex.given = v3_negate(path->direction);
    vertex.depth = path->depth;
    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, walker->world->materials, surface, &vertex.given, AG_TRANSPORT_IMPORTANCE,
               walker->bidirectional, active);
    active &= bsdf.scatters;
    path->from = ag_receiver_at(&vertex, &bsdf);
    if (emitted)
        active = receive_emission(walker, emitted, path, &vertex, active);
    else
        vertex.mis =
            ag_mis_from_surface(&path->mis, landing->hit.distance, ag_cosine_at(surface, vertex.given));
    if (emitted && walker->world->absorbs)
        lengthen_from_beyond(walker->world->description, emitted, &landing->hit.distance, active);
    const vfloat distance = landing->hit.distance;
    vertex.throughput = ag_absorb(walker->world, path->throughput, ag_medium_towards(surface, vertex.given),
                                  distance, active);
    vertex.trail = vuint_of(0);
    if (walker->delivery.sink->trail)
        vertex.trail = ag_record_vertex(&walker->delivery, AG_VERTEX_SURFACE, surface->instance,
                                        &surface->position, &vertex.throughput, path->trail, active);

    const vmask connectable = active & bsdf.connectable;
    if (vany(connectable)) {
        ag_connect_to_camera(walker, path, &vertex, &bsdf, connectable);
        if (walker->bidirectional &&
            !ag_light_vertices_add(&walker->light_vertices, &vertex, path->slot, connectable))
            walker->out_of_memory = true;
    }
    ag_scatter(walker, path, &vertex, &bsdf, AG_TRANSPORT_IMPORTANCE,
               active & (path->depth + 1u < walker->task->max_depth));
}

static void launch(ag_walker *walker, const ag_slots *slots) {
    const ag_sampler sampler = sampler_for(walker->task, slots);
    const vvec2 u = ag_sampler_2d(&sampler, vuint_of(DIMENSION_POSITION));
    const vvec3 u_position = {u.x, u.y, ag_sampler_noise(&sampler, vuint_of(DIMENSION_POSITION))};
    ag_light_ray emitted;
    ag_lights_emit(walker->world->lights, &u_position, ag_sampler_2d(&sampler, vuint_of(DIMENSION_HEADING)),
                   slots->active, &emitted);
    walker->delivery.sink->rays.emitted += vcount(emitted.valid);
    ag_landed_path landing;
    landing.path = (ag_path){.from.position = emitted.origin,
                             .direction = emitted.heading,
                             .sampler = sampler,
                             .slot = slots->slot};
    const ag_rays rays = ag_rays_from(emitted.origin, emitted.heading);
    const vmask landed =
        ag_geometry_intersect(walker->world->geometry, &rays, AG_RAYS_SCATTERED, emitted.valid, &landing.hit);
    if (vany(landed))
        shade(walker, &landing, &emitted, landed);
}

bool ag_walk_from_lights(ag_walker *walker, uint32_t first, uint32_t end) {
    ag_light_vertices_clear(&walker->light_vertices, first);
    ag_landed_path landing;
    vmask active;
    while (walker->task->max_depth > 0 && (first < end || walker->flying.count > 0)) {
        if (ag_walker_must_stop(walker))
            return false;
        while (ag_queue_pop(&walker->flying, &landing.path, sizeof landing.path, &active)) {
            const ag_rays rays = ag_path_ray(&landing.path);
            const vmask landed = ag_geometry_intersect(walker->world->geometry, &rays, AG_RAYS_SCATTERED,
                                                       active, &landing.hit);
            ag_queue_push(&walker->landed, &landing, sizeof landing, landed);
        }
        uint32_t batch = walker->landed.count;
        while (ag_queue_pop(&walker->landed, &landing, sizeof landing, &active))
            shade(walker, &landing, NULL, active);
        for (; first < end && batch + AG_LANES <= AG_BATCH; first += AG_LANES, batch += AG_LANES) {
            const ag_slots slots = ag_slots_from(walker->delivery.job, first, end);
            launch(walker, &slots);
        }
        ag_delivery_flush(&walker->delivery);
    }
    return !ag_walker_must_stop(walker);
}
