/* Walks from the lights. Alone they are the light tracer. */
#include "integrators/medium.h"
#include "integrators/walks/walk.h"

/* The dimensions that a camera path spends on the film and the lens start a light path. */
enum { DIMENSION_POSITION = AG_DIMENSION_FILM, DIMENSION_HEADING = AG_DIMENSION_LENS };

/* Light paths serve the whole image, so those of one sample index form one sequence, across the pixels.
 * Photon paths form another. Returns the lanes below `end`. */
static vmask start_paths(const ag_walker *walker, uint32_t first, uint32_t end, vuint *item,
                         ag_sampler *sampler) {
    const ag_task *task = walker->task;
    const ag_job *job = walker->shadow_queue.job;
    if (walker->photon_group) {
        *item = first + (vuint)vlane_index();
        *sampler = ag_sampler_start(task->seed, vuint_of(job->first_sample), vuint_of(UINT32_MAX - 1), *item);
        return *item < end;
    }
    const ag_work_items items = ag_work_items_from(job, first, end);
    const vuint pixel = (items.y - task->crop.y) * task->crop.width + (items.x - task->crop.x);
    *item = items.item;
    *sampler = ag_sampler_start(task->seed, items.index, vuint_of(UINT32_MAX),
                                pixel << task->allocation.light_bits | walker->light_round);
    return items.active;
}

typedef struct emission {
    ag_light_ray ray;
    vvec3 anchor; /* As ag_emit_focused returns it. */
} emission;

/* What an emitted ray carries depends on where it lands, since a light may fade with distance. */
static vmask receive_emission(ag_walker *walker, const emission *emitted, ag_path *path,
                              ag_path_vertex *vertex, vmask active) {
    ag_light_eval eval;
    ag_lights_eval_emitted(walker->world->lights, &emitted->ray, &path->from, active, &eval);
    ag_apply_focus(walker->task, &emitted->anchor, &vertex->given, vfloat_of(0.0f), active, &eval);
    path->throughput = v3_scale(eval.radiance, 1.0f / eval.emission_pdf);
    path->roulette_scale = 1.0f / v3_max(path->throughput);
    vertex->mis = ag_mis_from_light(&eval, ag_cosine_at(&vertex->surface, vertex->given));
    if (walker->shadow_queue.sink->path)
        path->node = ag_record_vertex(&walker->shadow_queue, AG_VERTEX_LIGHT, eval.light,
                                      &emitted->ray.origin, &eval.radiance, vuint_of(0), active);
    if (walker->task->records_densities)
        path->node = ag_record_light_densities(walker, path->node, &eval, vfloat_of(1.0f), active);
    return active & (eval.emission_pdf > 0.0f) & vis_finite(path->roulette_scale);
}

/* `emitted` is NULL after the first vertex. */
static void shade(ag_walker *walker, ag_path_hit *traced, const emission *emitted, vmask active) {
    ag_path *path = &traced->path;
    ag_path_vertex vertex;
    const ag_surface *surface = &vertex.surface;
    const ag_rays rays = ag_path_ray(path);
    ag_geometry_surface(walker->world->geometry, &rays, &traced->hit, active, &vertex.surface);
    vertex.given = v3_negate(path->direction);
    vertex.depth = path->depth;
    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, walker->world->materials, surface, &vertex.given, AG_TRANSPORT_IMPORTANCE,
               walker->bidirectional, active);
    active &= bsdf.scatters;
    path->from = ag_light_context_at(&vertex, &bsdf);
    if (emitted)
        active = receive_emission(walker, emitted, path, &vertex, active);
    else
        vertex.mis = ag_mis_from_surface(&path->mis, traced->hit.distance,
                                         ag_cosine_at(surface, vertex.given), walker->connection_rate);
    vfloat distance = traced->hit.distance;
    /* A ray from beyond the scene starts at its bounds, but has crossed an endless medium. */
    if (emitted && walker->world->absorbs)
        distance = vselect(ag_lights_are_distant(walker->world->lights, emitted->ray.light, active),
                           vfloat_of(INFINITY), distance);
    vertex.throughput =
        ag_absorb_along(walker->world, path->throughput, ag_medium_towards(surface, vertex.given),
                        surface->position, vertex.given, distance, active);
    vertex.node = vuint_of(0);
    if (walker->shadow_queue.sink->path)
        vertex.node = ag_record_vertex(&walker->shadow_queue, AG_VERTEX_SURFACE, surface->instance,
                                       &surface->position, &vertex.throughput, path->node, active);

    const vmask connectable = active & bsdf.connectable;
    if (walker->photon_group && vany(connectable))
        ag_store_photons(walker, path, &vertex, &bsdf, connectable);
    /* Only a path that goes straight on to the camera has the vertex in view. Any other that this subpath
     * helps to make is joined at a later vertex, which is no delta. */
    const ag_mis_vertex unmerged = vertex.mis;
    const bool connects = !walker->photon_group && vany(connectable);
    if (connects) {
        if (walker->merges)
            ag_mis_add_merging(&vertex.mis, ag_mis_eta_at(walker, &vertex, vmask_of(true)));
        ag_connect_to_camera(walker, path, &vertex, &bsdf, connectable);
        vertex.mis = unmerged;
    }
    if (walker->merges)
        ag_mis_add_merging(&vertex.mis, ag_mis_eta_at(walker, &vertex, vmask_of(false)));
    if (connects && walker->connection_rate > 0.0f && walker->light_round == 0 &&
        !ag_light_vertices_add(&walker->light_vertices, &vertex, path->item, connectable))
        walker->out_of_memory = true;
    ag_scatter(walker, path, &vertex, &bsdf, AG_TRANSPORT_IMPORTANCE,
               active & (path->depth + 1u < walker->task->max_depth));
}

static void generate(ag_walker *walker, uint32_t first, uint32_t end) {
    vuint item;
    ag_sampler sampler;
    const vmask active = start_paths(walker, first, end, &item, &sampler);
    const vvec2 u = ag_sampler_2d(&sampler, vuint_of(DIMENSION_POSITION));
    const vvec3 u_position = {u.x, u.y, ag_sampler_noise(&sampler, vuint_of(DIMENSION_POSITION))};
    emission emitted;
    const ag_light_ray *ray = &emitted.ray;
    emitted.anchor =
        ag_emit_focused(walker->task, &u_position, ag_sampler_2d(&sampler, vuint_of(DIMENSION_HEADING)),
                        active, &emitted.ray);
    walker->shadow_queue.sink->rays.emitted += vcount(ray->valid);
    ag_path_hit traced;
    traced.path =
        (ag_path){.from.position = ray->origin, .direction = ray->heading, .sampler = sampler, .item = item};
    const ag_rays rays = ag_rays_from(ray->origin, ray->heading);
    const vmask hit =
        ag_geometry_intersect(walker->world->geometry, &rays, AG_RAYS_SCATTERED, ray->valid, &traced.hit);
    if (vany(hit))
        shade(walker, &traced, &emitted, hit);
}

bool ag_walk_from_lights(ag_walker *walker, uint32_t first, uint32_t end) {
    ag_light_vertices_clear(&walker->light_vertices, first);
    ag_path_hit traced;
    vmask active;
    while (walker->task->max_depth > 0 && (first < end || walker->ray_queue.count > 0)) {
        if (ag_walker_must_stop(walker))
            return false;
        while (ag_queue_pop(&walker->ray_queue, &traced.path, sizeof traced.path, &active)) {
            const ag_rays rays = ag_path_ray(&traced.path);
            const vmask hit =
                ag_geometry_intersect(walker->world->geometry, &rays, AG_RAYS_SCATTERED, active, &traced.hit);
            ag_queue_push(&walker->hit_queue, &traced, sizeof traced, hit);
        }
        uint32_t in_flight = walker->hit_queue.count;
        while (ag_queue_pop(&walker->hit_queue, &traced, sizeof traced, &active))
            shade(walker, &traced, NULL, active);
        for (; first < end && in_flight + AG_LANES <= AG_WAVEFRONT_SIZE;
             first += AG_LANES, in_flight += AG_LANES)
            generate(walker, first, end);
        ag_shadow_queue_flush(&walker->shadow_queue);
    }
    return !ag_walker_must_stop(walker);
}
