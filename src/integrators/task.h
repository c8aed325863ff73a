/* What an integrator is asked to do. */
#ifndef AG_INTEGRATORS_TASK_H
#define AG_INTEGRATORS_TASK_H

#include "camera/camera.h"
#include "integrators/sink.h"
#include "integrators/world.h"

#include <argali/render.h>
#include <stdatomic.h>

enum { AG_FIRST_ADAPTIVE_SAMPLE = 16 };

typedef struct ag_techniques { /* The ways in which random walks build paths. */
    bool camera_paths;         /* They scatter, sample lights and meet lights. */
    bool light_paths;          /* Their vertices connect to the camera, as splats. */
    bool connections;          /* Between the vertices of those two. */
    bool merging;              /* Of camera vertices with the photons near them. This adds bias. */
    bool guiding;              /* Camera paths learn where to go, and when to end or split. */
} ag_techniques;

#define AG_ALL_SUBPATHS                                                                                      \
    ((ag_techniques){.camera_paths = true, .light_paths = true, .connections = true, .merging = true})

/* Whether some paths can be built from either end, so that MIS must weigh the two. */
static inline bool ag_is_bidirectional(ag_techniques techniques) {
    return techniques.camera_paths && (techniques.light_paths || techniques.merging);
}

#define AG_MERGE_PIXELS 2.0f /* The radius at sample 0, unless the user sets one. */

/* At sample 0, a vertex at distance d from the camera merges within max(angle d, least_radius). */
typedef struct ag_merge_settings {
    float angle, least_radius;
    uint32_t photon_paths; /* Traced for each sample index. */
} ag_merge_settings;

enum { AG_FOCUS_SPHERES = 8 };

typedef struct ag_focus_sphere {
    ag_vec3 centre;
    float radius;
    float share; /* Of the rays. What the spheres leave is emitted as usual. */
} ag_focus_sphere;

typedef struct ag_emission_focus { /* Where the lights send more of their rays. */
    uint32_t count;
    bool steers; /* Local lights do so too, and not only those beyond the scene. */
    ag_focus_sphere spheres[AG_FOCUS_SPHERES];
} ag_emission_focus;

enum { AG_ALLOCATION_SIDE = 32, AG_ALLOCATION_CELLS = AG_ALLOCATION_SIDE * AG_ALLOCATION_SIDE };

/* How many subpaths make one sample, as powers of two. {0} is one of each kind. */
typedef struct ag_allocation {
    uint8_t light_bits;
    bool splits_pixels;                       /* Some of the next are not 0. */
    uint8_t camera_bits[AG_ALLOCATION_CELLS]; /* In the cells of a grid over the crop, by rows. */
} ag_allocation;

/* The cell of a film position, which is in pixels of the whole frame. */
static inline uint32_t ag_allocation_cell(ag_region crop, float x, float y) {
    const float last = AG_ALLOCATION_SIDE - 1;
    const float column = ag_clamp((x - (float)crop.x) * AG_ALLOCATION_SIDE / (float)crop.width, 0.0f, last);
    const float row = ag_clamp((y - (float)crop.y) * AG_ALLOCATION_SIDE / (float)crop.height, 0.0f, last);
    return (uint32_t)row * AG_ALLOCATION_SIDE + (uint32_t)column;
}

typedef struct ag_task { /* What all jobs of one render share. */
    const ag_world *world;
    ag_camera camera;
    ag_region crop;
    ag_pixel_filter filter;
    ag_techniques techniques;
    float merge_radius;      /* As the user set it; 0 follows the view. */
    ag_merge_settings merge; /* An integrator's `configure` sets this and the next two. */
    ag_emission_focus focus;
    ag_allocation allocation;
    uint64_t seed;
    uint32_t max_depth;         /* Scattering events, or AG_UNLIMITED_DEPTH. */
    uint32_t samples_per_pixel; /* Of the whole render. Only the Whitted integrator looks at it. */
    bool alpha;             /* Samples that cover nothing will be dropped, so each must be one camera ray. */
    uint32_t batches;       /* At least 1. Sample i belongs to independent sequence i % batches. */
    bool adaptive;          /* From AG_FIRST_ADAPTIVE_SAMPLE on, pixels get different numbers of samples. */
    bool records_paths;     /* Some sink may want paths, so photons must remember theirs. */
    bool records_densities; /* Recorded vertices get their densities. */
    const atomic_bool *abandon; /* May be NULL. */
} ag_task;

static inline bool ag_task_is_abandoned(const ag_task *task) {
    return task->abandon && atomic_load_explicit(task->abandon, memory_order_relaxed);
}

/* The base 2 logarithm of the camera paths in a sample of the pixel. */
static inline uint32_t ag_camera_bits_at(const ag_task *task, ag_pixel pixel) {
    return task->allocation.splits_pixels
               ? task->allocation.camera_bits[ag_allocation_cell(task->crop, pixel.x + 0.5f, pixel.y + 0.5f)]
               : 0;
}

/* Work item i is sample first_sample + i % sample_count of pixels[i / sample_count]. Its value depends on the
 * task, the pixel and the sample's index alone, except in the rounding of a sample that splits, and that
 * where faces coincide, the other rays of a packet can decide which is hit. Jobs of a few thousand items,
 * with neighbouring pixels listed together, run fastest. */
typedef struct ag_job {
    const ag_pixel *pixels;
    uint32_t pixel_count;
    uint32_t first_sample, sample_count;
    const void *shared; /* The state of its epoch. With NULL an integrator does without. */
    bool trains;        /* The shared state will learn from it. This changes no sample. */
} ag_job;

#endif
