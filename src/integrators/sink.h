/* Where an integrator puts what it finds. A pixel is (its samples + its splats) / samples per pixel. */
#ifndef AG_INTEGRATORS_SINK_H
#define AG_INTEGRATORS_SINK_H

#include "base/vec.h"

#include <stdint.h>

typedef struct ag_pixel { /* In the whole frame, from its top left. */
    uint16_t x, y;
} ag_pixel;

typedef struct ag_region {
    uint32_t x, y, width, height;
} ag_region;

static inline bool ag_region_holds(ag_region region, ag_pixel pixel) {
    return pixel.x - region.x < region.width && pixel.y - region.y < region.height;
}

typedef struct ag_sample {
    ag_rgb radiance;
    float coverage; /* The share of its camera rays that met a surface. */
} ag_sample;

typedef struct ag_features { /* Of the surfaces that its camera rays met, each by its share. */
    ag_rgb albedo;
    ag_vec3 normal; /* The shading normal in world space, facing the camera. */
    float depth;    /* The distance along the ray. */
} ag_features;

/* One contribution, and the strategy that found it: s vertices from the light and t from the camera, both
 * ends counted. */
typedef struct ag_splat {
    ag_pixel pixel; /* Inside the crop. */
    uint32_t item;  /* The sample of the job that made it. */
    ag_rgb radiance;
    uint16_t s, t;
    bool merged; /* The subpaths share their last vertex, which both count: s >= 2 and t >= 2. */
} ag_splat;

typedef enum ag_vertex_kind { AG_VERTEX_LIGHT, AG_VERTEX_SURFACE, AG_VERTEX_CAMERA } ag_vertex_kind;

/* What it takes to find the density of a path under every strategy. `given` leads back along the vertex's own
 * subpath, and `next` to the rest of the path. */
typedef struct ag_vertex_densities {
    /* Of `next`, and of `given` from it, by the material alone. At a light: ag_light_eval's pdf_w and
     * emission_pdf. */
    float pdf_w, reverse_pdf_w;
    float given_cosine, next_cosine;
    float heading_pdf_w; /* At a light, as in ag_light_eval. */
    /* The contribution is the integrand over its strategy's density, times the weights of all its vertices.
     */
    float weight;
    uint8_t guiding_root; /* For a camera path that passes through. */
    bool delta;           /* At a light: no ray can meet it. */
    bool distant;         /* At a light: it lies beyond the scene. */
} ag_vertex_densities;

typedef struct ag_recorded_vertex {
    ag_vertex_kind kind;
    uint32_t index;   /* A light's number, or a surface's instance. */
    ag_vec3 position; /* A light beyond the scene is put one scene diameter away. */
    ag_rgb radiance;  /* That arrives, weighted; at the camera, the contribution. */
} ag_recorded_vertex;

typedef struct ag_recorded_path { /* The path of one contribution. */
    ag_pixel pixel;               /* That it lands in. */
    uint32_t item;
    ag_vec2 film;                       /* In pixels of the whole frame. */
    const ag_recorded_vertex *vertices; /* From the light to the camera; valid during the call. */
    uint32_t vertex_count;
    const ag_vertex_densities *densities; /* For each vertex but the camera, if the task records them. */
    uint16_t s;                           /* With `merged`, its strategy, as in ag_splat. */
    bool merged;
} ag_recorded_path;

typedef struct ag_ray_counts {
    uint64_t camera, camera_hits, reflection, refraction, shadow;
    uint64_t emitted; /* The first rays of light paths. */
} ag_ray_counts;

static inline void ag_ray_counts_add(ag_ray_counts *total, const ag_ray_counts *more) {
    total->camera += more->camera;
    total->camera_hits += more->camera_hits;
    total->reflection += more->reflection;
    total->refraction += more->refraction;
    total->shadow += more->shadow;
    total->emitted += more->emitted;
}

static inline uint64_t ag_total_rays(const ag_ray_counts *rays) {
    return rays->camera + rays->reflection + rays->refraction + rays->shadow + rays->emitted;
}

/* The callbacks run on the integrator's thread, in an order that depends on how the work is cut into jobs.
 * The set of values that they get does so only where faces coincide. */
typedef struct ag_sink {
    ag_sample *samples;    /* One for each item of the job. Zeroed by the caller. */
    ag_features *features; /* The same; NULL if not wanted. */
    ag_ray_counts rays;    /* Added to. */
    void *user;
    void (*splat)(void *user, const ag_splat *splat);
    void (*strategy)(void *user, const ag_splat *part); /* Every contribution, splats too; may be NULL. */
    void (*path)(void *user,
                 const ag_recorded_path *path); /* Those that land in recorded_region; may be NULL. */
    ag_region recorded_region;
} ag_sink;

#endif
