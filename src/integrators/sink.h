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
    float coverage; /* 1 if the camera ray met a surface. */
} ag_sample;

typedef struct ag_features { /* Of the surface that the camera ray met. */
    ag_rgb albedo;
    ag_vec3 normal; /* The shading normal in world space, facing the camera. */
    float depth;    /* The distance along the ray. */
} ag_features;

/* One contribution, and the strategy that found it: s vertices from the light and t from the camera, both
 * ends counted. */
typedef struct ag_splat {
    ag_pixel pixel; /* Inside the crop. */
    uint32_t slot;  /* The sample of the job that made it. */
    ag_rgb radiance;
    uint16_t s, t;
} ag_splat;

typedef enum ag_vertex_kind { AG_VERTEX_LIGHT, AG_VERTEX_SURFACE, AG_VERTEX_CAMERA } ag_vertex_kind;

typedef struct ag_trail_vertex {
    ag_vertex_kind kind;
    uint32_t index;   /* A light's number, or a surface's instance. */
    ag_vec3 position; /* A light beyond the scene is put one scene diameter away. */
    ag_rgb radiance;  /* That arrives, weighted; at the camera, the contribution. */
} ag_trail_vertex;

typedef struct ag_trail { /* The path of one contribution. */
    ag_pixel pixel;       /* That it lands in. */
    uint32_t slot;
    ag_vec2 film;                    /* In pixels of the whole frame. */
    const ag_trail_vertex *vertices; /* From the light to the camera; valid during the call. */
    uint32_t vertex_count;
} ag_trail;

typedef struct ag_ray_counts {
    uint64_t camera, camera_hits, reflection, refraction, shadow;
    uint64_t emitted; /* The first rays of light paths. */
} ag_ray_counts;

/* The callbacks run on the integrator's thread, in an order that depends on how the work is cut into jobs.
 * The set of values that they get does not. */
typedef struct ag_sink {
    ag_sample *samples;    /* One for each slot of the job. Zeroed by the caller. */
    ag_features *features; /* The same; NULL if not wanted. */
    ag_ray_counts rays;    /* Added to. */
    void *user;
    void (*splat)(void *user, const ag_splat *splat);
    void (*strategy)(void *user, const ag_splat *part); /* Every contribution, splats too; may be NULL. */
    void (*trail)(void *user, const ag_trail *trail);   /* Those that land in trail_region; may be NULL. */
    ag_region trail_region;
} ag_sink;

#endif
