/* The ray tree, and what its rays see by themselves: emitters and the background. */
#include "integrators/whitted.h"

#include "integrators/kernels.h"
#include "integrators/medium.h"
#include "lights/lights.h"

#include <stdlib.h>

typedef struct flight {
    ag_whitted *tracer;
    const ag_whitted_ray *ray;
    uint32_t depth;
} flight;

static void collect_light(void *user, const ag_light_link *link, vfloat distance, vmask met) {
    const flight *flown = user;
    const ag_whitted_ray *ray = flown->ray;
    ag_delivery *delivery = &flown->tracer->delivery;
    ag_contribution found = {.radiance = v3_mul(ray->weight, ag_absorb(delivery->world, link->radiance,
                                                                       ray->medium, distance, met)),
                             .slot = ray->slot,
                             .strategy = ag_strategy(vuint_of(0), vuint_of(flown->depth + 2)),
                             .camera_end = ray->trail};
    const vmask recorded = met & (ray->trail != 0u);
    if (vany(recorded))
        found.light_end = ag_record_light(delivery, link->light, &ray->origin, &ray->direction, distance,
                                          &link->radiance, recorded);
    ag_deliver(delivery, &found, met);
}

static void collect_lights_in_the_way(flight *flown, vfloat distance, vmask active) {
    const ag_whitted *tracer = flown->tracer;
    const ag_whitted_ray *ray = flown->ray;
    const vmask escaped = active & ~vis_finite(distance);
    if (!tracer->has_plain_sky) {
        const ag_receiver from = {ray->origin, ray->direction, vmask_of(false)};
        const ag_light_probe probe = {&from, ray->direction, distance, vmask_of(flown->depth == 0)};
        ag_lights_visit_met(tracer->world->lights, &probe, active, collect_light, flown);
    } else if (tracer->sky && vany(escaped)) {
        const ag_light_link link = {
            .light = vuint_of((uint32_t)(tracer->sky - tracer->world->description->lights)),
            .radiance = vrgb_of(tracer->sky->color)};
        collect_light(flown, &link, distance, escaped);
    }
}

/* Follows hit->ray, whose line is `rays`, and returns the lanes that met a surface. */
static vmask trace(ag_whitted *tracer, ag_whitted_hit *hit, const ag_rays *rays, vmask active) {
    const ag_world *world = tracer->world;
    ag_whitted_ray *ray = &hit->ray;
    flight flown = {tracer, ray, hit->depth};
    ag_hits hits;
    const vmask landed = ag_geometry_intersect(
        world->geometry, rays, hit->depth == 0 ? AG_RAYS_COHERENT : AG_RAYS_SCATTERED, active, &hits);
    if (hit->depth > 0 ||
        !tracer->task->alpha) /* A pixel that covers a surface may have corners that do not. */
        collect_lights_in_the_way(&flown, hits.distance, active);
    if (!vany(landed))
        return landed;

    const ag_surface *surface = &hit->surface;
    ag_geometry_surface(world->geometry, rays, &hits, landed, &hit->surface);
    hit->distance = hits.distance;
    if (hit->depth == 0)
        ray->medium = ag_medium_towards(surface, v3_negate(ray->direction));
    const vmask emitting = landed & (surface->emitter != AG_NO_EMITTER);
    if (vany(emitting)) {
        ag_light_link link;
        ag_lights_link_hit(world->lights, NULL, &ray->direction, surface, emitting, &link);
        collect_light(&flown, &link, hits.distance, emitting);
    }
    const vmask recorded = landed & (ray->trail != 0u);
    if (vany(recorded))
        ray->trail = ag_record_vertex(&tracer->delivery, AG_VERTEX_SURFACE, surface->instance,
                                      &surface->position, &ray->weight, ray->trail, recorded);
    ray->weight = ag_absorb(world, ray->weight, ray->medium, hits.distance, landed);
    ag_whitted_shade(tracer, hit, landed);
    return landed;
}

void ag_whitted_launch(ag_whitted *tracer, const ag_slots *slots, const ag_sampler *sampler, vvec2 film,
                       const ag_rays *rays, vmask active) {
    ag_whitted_hit hit;
    hit.depth = 0;
    hit.ray = (ag_whitted_ray){
        .origin = rays->origin,
        .direction = rays->direction,
        .weight = v3_one(),
        .sampler = *sampler,
        .slot = slots->slot,
        .medium = vuint_of(AG_NO_MEDIUM),
        .trail = ag_record_camera(&tracer->delivery, slots->x, slots->y, film, &rays->origin, active)};
    const vmask landed = trace(tracer, &hit, rays, active);
    ag_sink *sink = tracer->delivery.sink;
    AG_FOR_EACH_LANE (lane, landed)
        sink->samples[slots->slot[lane]].coverage = 1.0f;
    sink->rays.camera += vcount(active);
    sink->rays.camera_hits += vcount(landed);
}

static bool must_stop(const ag_whitted *tracer) {
    return tracer->delivery.trails.out_of_memory ||
           (tracer->task->abandon && atomic_load_explicit(tracer->task->abandon, memory_order_relaxed));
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
    ag_trails_clear(&tracer->delivery.trails);
    return finished;
}

static bool run(void *worker, const ag_job *job, ag_sink *sink) {
    ag_whitted *tracer = worker;
    if (tracer->corners && job->first_sample == 0 && job->sample_count == 1) /* Adaptive renders go on. */
        return ag_whitted_trace_corners(tracer, job, sink);
    tracer->delivery.job = job;
    tracer->delivery.sink = sink;
    const uint32_t slot_count = job->pixel_count * job->sample_count;
    for (uint32_t first = 0; first < slot_count; first += AG_LANES) {
        const ag_slots slots = ag_slots_from(job, first, slot_count);
        const ag_sampler sampler = ag_slots_sampler(tracer->task, &slots);
        vvec2 film;
        ag_rays rays;
        const vmask active =
            ag_slots_camera_rays(tracer->task, &tracer->filter, &slots, &sampler, &film, &rays);
        ag_whitted_launch(tracer, &slots, &sampler, film, &rays, active);
        if ((first + AG_LANES) % AG_WHITTED_BATCH == 0 && !ag_whitted_follow(tracer))
            return false;
    }
    return ag_whitted_follow(tracer);
}

static void finish(void *worker) {
    ag_whitted *tracer = worker;
    if (!tracer)
        return;
    ag_delivery_finish(&tracer->delivery);
    for (size_t i = 0; i < AG_COUNT_OF(tracer->waiting); i++)
        free(tracer->waiting[i].rows);
    free(tracer->phong);
    free(tracer->corners);
    free(tracer);
}

static bool find_plain_sky(const ag_description *description, const ag_light **sky) {
    for (uint32_t i = 0; i < description->light_count; i++) {
        const ag_light *light = &description->lights[i];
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
    tracer->world = tracer->delivery.world = task->world;
    tracer->max_depth = task->max_depth == AG_UNLIMITED_DEPTH ? AG_WHITTED_SPD_DEPTH : task->max_depth;
    if (tracer->max_depth > AG_WHITTED_MAX_DEPTH)
        tracer->max_depth = AG_WHITTED_MAX_DEPTH;
    tracer->has_plain_sky = find_plain_sky(task->world->description, &tracer->sky);
    ag_filter_tabulate(&tracer->filter, task->filter);
    const bool uses_corners = task->samples_per_pixel == 1;
    tracer->corners = uses_corners ? ag_corner_grid_new() : NULL;
    tracer->phong = ag_phong_records(task->world->description);
    bool ok = tracer->phong && (tracer->corners || !uses_corners);
    for (uint32_t i = AG_BRANCH_KINDS; ok && i < tracer->max_depth * AG_BRANCH_KINDS; i++)
        ok = ag_queue_start(&tracer->waiting[i], sizeof(ag_whitted_ray), AG_WHITTED_BATCH);
    if (ok)
        return tracer;
    finish(tracer);
    return NULL;
}

const ag_integrator ag_whitted_tracer = {.name = "whitted", .start = start, .run = run, .finish = finish};
