/* A small render with vertex connection and merging, which keeps the paths that it finds. Its picture is
 * thrown away, so what is decided from it biases nothing. */
#ifndef AG_INTEGRATORS_AUTO_PILOT_H
#define AG_INTEGRATORS_AUTO_PILOT_H

#include "integrators/guiding/pixel_estimate.h"
#include "integrators/photons/emission_focus.h"
#include "integrators/shared_state.h"

typedef struct ag_pilot_vertex {
    ag_vec3 position;
    ag_vertex_densities densities; /* With `given` towards the camera, however the path was traced. */
    float guided;                  /* A guide's density of `next` over the material's; 1 at first. */
} ag_pilot_vertex;

typedef struct ag_pilot_path { /* Its vertices run from the light to the camera. */
    uint32_t first_vertex, vertex_count;
    uint32_t block;     /* Of the pixel estimate. */
    uint32_t cell;      /* Of the allocation. */
    uint32_t sample;    /* The index. */
    float contribution; /* The mean of its channels. It also stands for paths that were not kept. */
    float value;        /* The integrand over its strategy's density, for one try of that. */
    float focus_gain;   /* That its densities hold. */
    uint16_t s;
    bool merged;
} ag_pilot_path;

typedef struct ag_pilot_paths {
    ag_pilot_path *paths;
    ag_pilot_vertex *vertices;
    size_t count, capacity, vertex_count, vertex_capacity;
} ag_pilot_paths;

typedef struct ag_pilot {
    ag_task task; /* Of a coarser frame. */
    ag_pilot_paths found;
    ag_pixel_estimate pixels; /* Of all the light, and not only of the paths that were kept. */
    uint32_t samples_per_pixel;
    double rays;
    double camera_rays;   /* Of one subpath, on average, without shadow rays. */
    double photons_found; /* By the searches of one camera path, on average. */
} ag_pilot;

/* `surveyed` must have its focus and its merge settings. `rays` is about the most that will be traced. Both
 * return false when memory runs out; free the pilot then too. */
bool ag_pilot_start(ag_pilot *pilot, const ag_task *surveyed, bool connections, double rays);
bool ag_pilot_trace(ag_pilot *pilot, double rays,
                    uint32_t threads); /* Until it has traced about so many in all. */
void ag_pilot_free(ag_pilot *pilot);

static inline double ag_pilot_samples(const ag_pilot *pilot) {
    return (double)pilot->task.crop.width * pilot->task.crop.height * pilot->samples_per_pixel;
}

/* The path's first ray, in every lane. `light` is its first vertex. */
ag_emitted_line ag_pilot_emitted_line(const ag_pilot *pilot, const ag_pilot_vertex *light);

/* A loop on threads of its own, with denormals off. */
ag_parallel ag_pilot_parallel(const uint32_t *threads);

#endif
