/* The guides of a denoiser: the albedo and the normal of the first surface that is no mirror or glass. Those
 * two are passed in one of the ways that light takes, and tint the albedo. What shines counts as albedo too,
 * or the denoiser would blur lamps and the sky. */
#include "base/simd/lane_queue.h"
#include "bsdf/bsdf.h"
#include "geometry/trace.h"
#include "integrators/integrator.h"
#include "integrators/medium.h"
#include "integrators/shown.h"
#include "integrators/work_items.h"

#include <stdlib.h>

enum { WAVEFRONT_SIZE = 256, MOST_BOUNCES = 16 };
enum { DIMENSION_LOBE, DIMENSION_CHOICE, BOUNCE_DIMENSIONS };

typedef struct guide_ray {
    vvec3 origin, direction;
    vrgb tint;
    ag_sampler sampler;
    vuint item, medium;
} guide_ray;

typedef struct guide_tracer {
    const ag_task *task;
    ag_features *features;
    uint32_t depth;          /* Of the rays that are being traced. */
    ag_lane_queue queues[2]; /* Of guide_ray, at even and at odd depths. */
    ag_filter_table filter;
} guide_tracer;

static void add_shine(void *sum, const ag_light_eval *eval, vfloat distance, vmask met) {
    (void)distance;
    *(vrgb *)sum = v3_add(*(vrgb *)sum, v3_keep(met, eval->radiance));
}

static void note(const guide_tracer *self, const guide_ray *ray, vrgb color, vvec3 normal, vmask active) {
    const vrgb tinted = v3_mul(ray->tint, color);
    const vrgb albedo = {vclamp(tinted.x, 0.0f, 1.0f), vclamp(tinted.y, 0.0f, 1.0f),
                         vclamp(tinted.z, 0.0f, 1.0f)};
    AG_FOR_EACH_LANE (lane, active)
        self->features[ray->item[lane]] =
            (ag_features){.albedo = vrgb_lane(&albedo, lane), .normal = v3_lane(&normal, lane)};
}

static void note_sky(const guide_tracer *self, const guide_ray *ray, vmask escaped) {
    const ag_light_sample_context from = {ray->origin, ray->direction, vmask_of(false)};
    const ag_light_probe probe = {&from, ray->direction, vfloat_of(INFINITY), vmask_of(self->depth == 0)};
    vrgb sky = v3_zero();
    ag_lights_visit_met(self->task->world->lights, &probe, escaped, add_shine, &sky);
    note(self, ray, sky, v3_zero(), escaped);
}

/* Glass may be dusty, and a mirror a little dull. It counts if at least three of four even draws from its
 * lobes are deltas. The draws are fixed, so that paint never takes on the noise of its coat's reflections. */
static vmask is_mirror_or_glass(const ag_bsdf *bsdf, vmask active) {
    enum { DRAWS = 4 };
    vmask unsure = active & bsdf->connectable, missed_once = {0};
    for (int i = 0; i < DRAWS && vany(unsure); i++) {
        const vfloat choice = vfloat_of(((float)i + 0.5f) / DRAWS);
        ag_bsdf_sample sample;
        ag_bsdf_sample_f(bsdf, &(vvec3){choice, vfloat_of(0.5f), choice}, unsure, &sample);
        const vmask missed = ~(sample.valid & sample.delta);
        unsure &= ~(missed & missed_once);
        missed_once |= missed;
    }
    return unsure | (active & bsdf->scatters & ~bsdf->connectable);
}

/* Returns the lanes that go on. */
static vmask pass_on(guide_tracer *self, const guide_ray *ray, const ag_surface *surface, const ag_bsdf *bsdf,
                     vmask smooth) {
    const uint32_t dimensions = AG_CAMERA_DIMENSIONS + self->depth * BOUNCE_DIMENSIONS;
    const vvec2 u = ag_sampler_2d(&ray->sampler, vuint_of(dimensions + DIMENSION_LOBE));
    const vfloat choice = ag_sampler_1d(&ray->sampler, vuint_of(dimensions + DIMENSION_CHOICE));
    ag_bsdf_sample sample;
    ag_bsdf_sample_f(bsdf, &(vvec3){u.x, u.y, choice}, smooth, &sample);
    const vmask passes = smooth & sample.valid & sample.delta;
    guide_ray next = *ray;
    next.origin = ag_leave_surface(surface->position, surface->normal, surface->error, sample.next);
    next.direction = sample.next;
    /* Refraction scales radiance by the squared ratio of the indices, which is no colour. */
    next.tint = v3_scale(v3_mul(ray->tint, sample.weight), vsquare(sample.eta));
    next.medium = ag_medium_towards(surface, sample.next);
    ag_queue_push(&self->queues[(self->depth + 1) % 2], &next, sizeof next, passes);
    return passes;
}

static void shade(guide_tracer *self, const guide_ray *ray, const ag_surface *surface, vmask active) {
    const ag_world *world = self->task->world;
    const vvec3 given = v3_negate(ray->direction);
    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, world->materials, surface, &given, AG_TRANSPORT_RADIANCE, false, active);
    const vmask smooth = is_mirror_or_glass(&bsdf, active);
    if (vany(smooth) && self->depth < ag_min_u32(self->task->max_depth, MOST_BOUNCES))
        active &= ~pass_on(self, ray, surface, &bsdf, smooth);

    vrgb color = ag_bsdf_albedo(&bsdf, active);
    if (world->shows_radiance)
        color = v3_add(color, ag_shown_radiance(world, surface, &bsdf.shading_normal, active));
    const vmask emitting = active & (surface->emitter != AG_NO_EMITTER);
    if (vany(emitting)) {
        ag_light_eval eval;
        ag_lights_eval_hit(world->lights, NULL, &ray->direction, surface, emitting, &eval);
        color = v3_add(color, v3_keep(emitting, eval.radiance));
    }
    note(self, ray, color, v3_mul_sign(bsdf.shading_normal, v3_dot(surface->normal, given)), active);
}

/* Follows *ray, whose line is `rays`. */
static void trace(guide_tracer *self, guide_ray *ray, const ag_rays *rays, vmask active) {
    const ag_world *world = self->task->world;
    const bool from_camera = self->depth == 0;
    ag_hits hits;
    const vmask found =
        ag_geometry_look(world->geometry, rays, from_camera ? AG_RAYS_COHERENT : AG_RAYS_SCATTERED,
                         (ag_sight){active, vmask_of(from_camera)}, active, &hits);
    if (vany(active & ~found) && !(from_camera && self->task->alpha))
        note_sky(self, ray, active & ~found);
    if (!vany(found))
        return;
    ag_surface surface;
    ag_geometry_surface(world->geometry, rays, &hits, found, &surface);
    if (from_camera)
        ray->medium = ag_medium_towards(&surface, v3_negate(ray->direction));
    ray->tint =
        ag_absorb_along(world, ray->tint, ray->medium, rays->origin, rays->direction, hits.distance, found);
    shade(self, ray, &surface, found);
}

static void trace_wavefront(guide_tracer *self, const ag_job *job, uint32_t first, uint32_t end) {
    guide_ray ray;
    ag_rays rays;
    vmask active;
    for (self->depth = 0; first < end; first += AG_LANES) {
        const ag_work_items items = ag_work_items_from(job, first, end);
        const ag_sampler sampler = ag_work_items_sampler(self->task, &items);
        vvec2 film;
        active = ag_work_items_camera_rays(self->task, &self->filter, false, &items, &sampler, &film, &rays);
        ray = (guide_ray){rays.origin, rays.direction, v3_one(), sampler, items.item, vuint_of(AG_NO_MEDIUM)};
        trace(self, &ray, &rays, active);
    }
    while (self->queues[++self->depth % 2].count > 0)
        while (ag_queue_pop(&self->queues[self->depth % 2], &ray, sizeof ray, &active)) {
            rays = ag_rays_from(ray.origin, ray.direction);
            trace(self, &ray, &rays, active);
        }
}

static bool run(void *worker, const ag_job *job, ag_sink *sink) {
    guide_tracer *self = worker;
    self->features = sink->features;
    const uint32_t items = job->pixel_count * job->sample_count;
    for (uint32_t first = 0; first < items; first += WAVEFRONT_SIZE)
        trace_wavefront(self, job, first, ag_min_u32(first + WAVEFRONT_SIZE, items));
    return true;
}

static void finish(void *worker) {
    guide_tracer *self = worker;
    for (size_t i = 0; self && i < AG_COUNT_OF(self->queues); i++)
        free(self->queues[i].rows);
    free(self);
}

static void *start(const ag_task *task) {
    guide_tracer *self = ag_alloc_aligned(1, sizeof *self);
    if (!self)
        return NULL;
    self->task = task;
    ag_filter_tabulate(&self->filter, &task->filter, true);
    if (ag_queue_start(&self->queues[0], sizeof(guide_ray), WAVEFRONT_SIZE) &&
        ag_queue_start(&self->queues[1], sizeof(guide_ray), WAVEFRONT_SIZE))
        return self;
    finish(self);
    return NULL;
}

const ag_integrator ag_denoising_guide_tracer = {.start = start, .run = run, .finish = finish};
