/* The ray tree, and what its rays see by themselves: emitters and the background. */
#include "integrators/whitted/whitted.h"

#include "integrators/integrator.h"
#include "integrators/medium.h"
#include "lights/lights.h"

#include <stdlib.h>

typedef struct light_visit {
    ag_whitted *tracer;
    const ag_whitted_ray *ray;
    uint32_t depth;
} light_visit;

static void collect_light(void *user, const ag_light_eval *eval, vfloat distance, vmask met) {
    const light_visit *visit = user;
    const ag_whitted_ray *ray = visit->ray;
    ag_shadow_queue *shadow_queue = &visit->tracer->shadow_queue;
    ag_contribution found = {
        .radiance = v3_mul(ray->weight, ag_absorb_along(shadow_queue->world, eval->radiance, ray->medium,
                                                        ray->origin, ray->direction, distance, met)),
        .item = ray->item,
        .strategy = ag_strategy(vuint_of(0), vuint_of(visit->depth + 2)),
        .camera_end = ray->node};
    const vmask recorded = met & (ray->node != 0u);
    if (vany(recorded))
        found.light_end = ag_record_light(shadow_queue, eval->light, &ray->origin, &ray->direction, distance,
                                          &eval->radiance, recorded);
    ag_contribute(shadow_queue, &found, met);
}

static void collect_lights_in_the_way(light_visit *visit, vfloat distance, vmask active) {
    const ag_whitted *tracer = visit->tracer;
    const ag_whitted_ray *ray = visit->ray;
    const vmask escaped = active & ~vis_finite(distance);
    if (!tracer->has_plain_sky) {
        const ag_light_sample_context from = {ray->origin, ray->direction, vmask_of(false)};
        const ag_light_probe probe = {&from, ray->direction, distance, vmask_of(visit->depth == 0)};
        ag_lights_visit_met(tracer->world->lights, &probe, active, collect_light, visit);
    } else if (tracer->sky && vany(escaped)) {
        const ag_light_eval eval = {
            .light = vuint_of((uint32_t)(tracer->sky - tracer->world->description->lights)),
            .radiance = vrgb_of(tracer->sky->backdrop ? *tracer->sky->backdrop : tracer->sky->color)};
        collect_light(visit, &eval, distance, escaped);
    }
}

/* Follows hit->ray, whose line is `rays`, and returns the lanes that met a surface. */
static vmask trace(ag_whitted *tracer, ag_whitted_hit *hit, const ag_rays *rays, vmask active) {
    const ag_world *world = tracer->world;
    ag_whitted_ray *ray = &hit->ray;
    light_visit visit = {tracer, ray, hit->depth};
    ag_hits hits;
    const vmask found =
        ag_geometry_look(world->geometry, rays, hit->depth == 0 ? AG_RAYS_COHERENT : AG_RAYS_SCATTERED,
                         (ag_sight){active, vmask_of(hit->depth == 0)}, active, &hits);
    if (hit->depth > 0 ||
        !tracer->task->alpha) /* A pixel that covers a surface may have corners that do not. */
        collect_lights_in_the_way(&visit, hits.distance, active);
    if (!vany(found))
        return found;

    const ag_surface *surface = &hit->surface;
    ag_geometry_surface(world->geometry, rays, &hits, found, &hit->surface);
    hit->distance = hits.distance;
    if (hit->depth == 0)
        ray->medium = ag_medium_towards(surface, v3_negate(ray->direction));
    const vmask emitting = found & (surface->emitter != AG_NO_EMITTER);
    if (vany(emitting)) {
        ag_light_eval eval;
        ag_lights_eval_hit(world->lights, NULL, &ray->direction, surface, emitting, &eval);
        collect_light(&visit, &eval, hits.distance, emitting);
    }
    const vmask recorded = found & (ray->node != 0u);
    if (vany(recorded))
        ray->node = ag_record_vertex(&tracer->shadow_queue, AG_VERTEX_SURFACE, surface->instance,
                                     &surface->position, &ray->weight, ray->node, recorded);
    ray->weight =
        ag_absorb_along(world, ray->weight, ray->medium, ray->origin, ray->direction, hits.distance, found);
    ag_whitted_shade(tracer, hit, found);
    return found;
}

void ag_whitted_generate(ag_whitted *tracer, const ag_work_items *items, const ag_sampler *sampler,
                         vvec2 film, const ag_rays *rays, vmask active) {
    ag_whitted_hit hit;
    hit.depth = 0;
    hit.ray = (ag_whitted_ray){
        .origin = rays->origin,
        .direction = rays->direction,
        .weight = v3_one(),
        .sampler = *sampler,
        .item = items->item,
        .medium = vuint_of(AG_NO_MEDIUM),
        .node = ag_record_camera(&tracer->shadow_queue, items->x, items->y, film, &rays->origin, active)};
    const vmask found = trace(tracer, &hit, rays, active);
    ag_sink *sink = tracer->shadow_queue.sink;
    AG_FOR_EACH_LANE (lane, found & vmask_of(!ag_is_subtracting(&tracer->shadow_queue)))
        sink->samples[items->item[lane]].coverage = 1.0f;
    sink->rays.camera += vcount(active);
    sink->rays.camera_hits += vcount(found);
}

static bool must_stop(const ag_whitted *tracer) {
    return tracer->shadow_queue.paths.out_of_memory || ag_task_is_abandoned(tracer->task);
}

/* Always takes the deepest queue that holds rays, so that those which it fills are empty. */
bool ag_whitted_follow(ag_whitted *tracer) {
    const uint32_t last = tracer->max_depth * AG_BRANCH_KINDS;
    ag_whitted_hit hit;
    vmask active;
    for (uint32_t end = last; end > 0 && !must_stop(tracer);) {
        ag_lane_queue *queue = &tracer->waiting[--end];
        hit.depth = end / AG_BRANCH_KINDS;
        while (ag_queue_pop(queue, &hit.ray, sizeof hit.ray, &active)) {
            const ag_rays rays = ag_rays_from(hit.ray.origin, hit.ray.direction);
            trace(tracer, &hit, &rays, active);
            end = last;
        }
    }
    const bool finished = !must_stop(tracer);
    for (uint32_t i = 0; i < last; i++)
        tracer->waiting[i].count = 0;
    ag_recorded_paths_clear(&tracer->shadow_queue.paths);
    return finished;
}

static bool trace_filter_part(ag_whitted *tracer, const ag_job *job, float weight) {
    tracer->shadow_queue.weight = weight;
    const uint32_t item_count = job->pixel_count * job->sample_count;
    for (uint32_t first = 0; first < item_count; first += AG_LANES) {
        const ag_work_items items = ag_work_items_from(job, first, item_count);
        const ag_sampler sampler = ag_work_items_sampler(tracer->task, &items);
        vvec2 film;
        ag_rays rays;
        const vmask active = ag_work_items_camera_rays(tracer->task, &tracer->filter, weight < 0.0f, &items,
                                                       &sampler, &film, &rays);
        ag_whitted_generate(tracer, &items, &sampler, film, &rays, active);
        if ((first + AG_LANES) % AG_WHITTED_WAVEFRONT_SIZE == 0 && !ag_whitted_follow(tracer))
            return false;
    }
    return ag_whitted_follow(tracer);
}

static bool run(void *worker, const ag_job *job, ag_sink *sink) {
    ag_whitted *tracer = worker;
    tracer->shadow_queue.weight = 1.0f;
    if (tracer->corners && job->first_sample == 0 && job->sample_count == 1) /* Adaptive renders go on. */
        return ag_whitted_trace_corners(tracer, job, sink);
    tracer->shadow_queue.job = job;
    tracer->shadow_queue.sink = sink;
    const float negative_mass = tracer->filter.negative_mass;
    return trace_filter_part(tracer, job, 1.0f + negative_mass) &&
           (negative_mass == 0.0f || trace_filter_part(tracer, job, -negative_mass));
}

static void finish(void *worker) {
    ag_whitted *tracer = worker;
    if (!tracer)
        return;
    ag_shadow_queue_finish(&tracer->shadow_queue);
    for (size_t i = 0; i < AG_COUNT_OF(tracer->waiting); i++)
        free(tracer->waiting[i].rows);
    free(tracer->phong);
    free(tracer->corners);
    free(tracer);
}

static bool find_plain_sky(const ag_description *description, const ag_light **sky) {
    for (uint32_t i = 0; i < description->light_count; i++) {
        const ag_light *light = &description->lights[i];
        if (light->backdrop) { /* It also hides the sun that comes with a default sky. */
            *sky = light;
            return true;
        }
        if (light->kind == AG_LIGHT_ENVIRONMENT && !light->map.texture && !*sky)
            *sky = light;
        else if (light->kind != AG_LIGHT_POINT || light->radius > 0.0f)
            return false;
    }
    return true;
}

static void *start(const ag_task *task) {
    ag_whitted *tracer = ag_alloc_aligned(1, sizeof *tracer);
    if (!tracer)
        return NULL;
    tracer->task = task;
    tracer->world = tracer->shadow_queue.world = task->world;
    tracer->max_depth = task->max_depth == AG_UNLIMITED_DEPTH ? AG_WHITTED_SPD_DEPTH : task->max_depth;
    if (tracer->max_depth > AG_WHITTED_MAX_DEPTH)
        tracer->max_depth = AG_WHITTED_MAX_DEPTH;
    tracer->has_plain_sky = find_plain_sky(task->world->description, &tracer->sky);
    ag_filter_tabulate(&tracer->filter, &task->filter, task->alpha);
    const bool uses_corners = task->samples_per_pixel == 1;
    tracer->corners = uses_corners ? ag_corner_grid_new() : NULL;
    tracer->phong = ag_phong_records(task->world->description);
    bool ok = tracer->phong && (tracer->corners || !uses_corners);
    for (uint32_t i = AG_BRANCH_KINDS; ok && i < tracer->max_depth * AG_BRANCH_KINDS; i++)
        ok = ag_queue_start(&tracer->waiting[i], sizeof(ag_whitted_ray), AG_WHITTED_WAVEFRONT_SIZE);
    if (ok)
        return tracer;
    finish(tracer);
    return NULL;
}

const ag_integrator ag_whitted_integrator = {
    .name = "whitted", .revision = 1, .classical = true, .start = start, .run = run, .finish = finish};
