/* Random walks from the camera and from the lights: what the path, bidirectional and light tracers share.
 *
 * A thread advances a batch of paths stage by stage: trace them, shade them, then trace their shadow rays.
 * Queues between the stages drop the paths that end, so that every stage runs on full packets. */
#ifndef AG_INTEGRATORS_WALK_H
#define AG_INTEGRATORS_WALK_H

#include "bsdf/bsdf.h"
#include "integrators/delivery.h"
#include "integrators/mis.h"
#include "integrators/slots.h"

enum {
    AG_BATCH = 256,          /* Paths in flight; their queues fit in the L2 cache. */
    AG_LIGHT_CANDIDATES = 4, /* Where the path tracer resamples lights. A power of two. */
    AG_CONNECTIONS = 2,      /* From each camera vertex to the light path. */
    AG_LIGHT_BATCH = 512     /* Light paths whose vertices are kept at once. */
};

/* The sampler's dimensions for each vertex. */
enum {
    AG_DIMENSION_ENDPOINT, /* The point on a light, or on the lens. */
    AG_DIMENSION_LOBE,
    AG_DIMENSION_CHOICES,    /* Roulette, and a lobe's own choice. */
    AG_DIMENSION_CONNECTION, /* Which of several to connect to: lights, light vertices or pixels. */
    AG_VERTEX_DIMENSIONS
};

typedef struct ag_path {
    ag_receiver from; /* The last vertex. */
    vfloat error;     /* Of its position. */
    vvec3 direction;
    vrgb throughput;
    vfloat roulette_scale; /* Times the throughput: how much the path matters, from 1 at its start. */
    ag_mis_ray mis;
    ag_sampler sampler;
    vuint slot;
    vuint depth; /* Scattering events so far. */
    vuint medium;
    vuint trail; /* The last vertex's node. */
} ag_path;

typedef struct ag_landed_path {
    ag_path path;
    ag_hits hit;
} ag_landed_path;

typedef struct ag_path_vertex {
    ag_surface surface;
    vvec3 given;     /* Back along its subpath. */
    vrgb throughput; /* On arrival. */
    ag_mis_vertex mis;
    vuint depth; /* Scattering events before it. */
    vuint trail;
} ag_path_vertex;

/* The vertices of the light paths of a run of slots that a camera path can connect to. Vertex i is lane
 * i % AG_LANES of packet i / AG_LANES. */
typedef struct ag_light_vertices {
    ag_path_vertex *packets;
    uint32_t *earlier; /* For each vertex, the one before it on its path. */
    uint32_t packet_count, packet_capacity;
    uint32_t first_slot;
    uint32_t last[AG_LIGHT_BATCH], count[AG_LIGHT_BATCH]; /* For each slot. */
} ag_light_vertices;

typedef struct ag_walker {
    const ag_task *task;
    const ag_world *world;
    bool bidirectional; /* Both kinds of walk find every path that they can, and MIS weighs them. */
    bool resamples_lights;
    uint32_t camera_depth; /* The most scattering events on a walk from the camera. */
    float light_paths;     /* For each sample of every pixel together. */
    bool out_of_memory;
    ag_delivery delivery;
    ag_lane_queue flying, landed; /* Of ag_path and of ag_landed_path. */
    ag_light_vertices light_vertices;
    ag_filter_table filter;
} ag_walker;

/* Each walks the slots from `first` up to `end`, and returns false if the job must stop. */
bool ag_walk_from_camera(ag_walker *walker, uint32_t first, uint32_t end);
bool ag_walk_from_lights(ag_walker *walker, uint32_t first, uint32_t end);

static inline bool ag_walker_must_stop(const ag_walker *walker) {
    return walker->out_of_memory || walker->delivery.trails.out_of_memory ||
           (walker->task->abandon && atomic_load_explicit(walker->task->abandon, memory_order_relaxed));
}

AG_INLINE vuint ag_dimension(const ag_path *path, uint32_t which) {
    return AG_CAMERA_DIMENSIONS + path->depth * (uint32_t)AG_VERTEX_DIMENSIONS + which;
}

AG_INLINE vfloat ag_cosine_at(const ag_surface *surface, vvec3 direction) {
    return vabs(v3_dot(surface->normal, direction));
}

AG_INLINE vvec3 ag_leave(const ag_surface *surface, vvec3 direction) {
    return ag_leave_surface(surface->position, surface->normal, surface->error, direction);
}

AG_INLINE ag_rays ag_path_ray(const ag_path *path) {
    return ag_rays_from(
        ag_leave_surface(path->from.position, path->from.normal, path->error, path->direction),
        path->direction);
}

/* The same for both kinds of walk wherever a connection can carry light, as MIS needs. */
AG_INLINE ag_receiver ag_receiver_at(const ag_path_vertex *vertex, const ag_bsdf *bsdf) {
    const vfloat side = vkeep(~bsdf->transmits, v3_dot(vertex->surface.normal, vertex->given));
    return (ag_receiver){vertex->surface.position, v3_mul_sign(vertex->surface.normal, side),
                         bsdf->transmits};
}

/* The rivals of a connection that leaves the vertex in `direction`. */
AG_INLINE vfloat ag_reach_towards(const ag_path_vertex *vertex, vvec3 direction, const ag_bsdf_value *value) {
    return ag_mis_reach(&vertex->mis, ag_cosine_at(&vertex->surface, direction), value->reverse_pdf_w,
                        vmask_of(true));
}

/* Samples the BSDF, plays Russian roulette, and queues the paths that go on. path->from is the vertex. */
void ag_scatter(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                ag_transport transport, vmask active);

/* The lanes where ag_connect_to_light draws AG_LIGHT_CANDIDATES samples for its one shadow ray. */
vmask ag_resamples_lights(const ag_walker *walker, const ag_path *path, const ag_bsdf *bsdf);

/* The strategies that end in a shadow ray. */
void ag_connect_to_light(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                         const ag_bsdf *bsdf, vmask active);
void ag_connect_to_light_path(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                              const ag_bsdf *bsdf, vmask active);
void ag_connect_to_camera(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                          const ag_bsdf *bsdf, vmask active);

void ag_light_vertices_clear(ag_light_vertices *store, uint32_t first_slot);
bool ag_light_vertices_add(ag_light_vertices *store, const ag_path_vertex *vertex, vuint slot, vmask active);
/* The vertex that is `steps` before the last one of each slot's path. */
void ag_light_vertices_get(const ag_light_vertices *store, vuint slot, vuint steps, vmask active,
                           ag_path_vertex *out);
void ag_light_vertices_free(ag_light_vertices *store);

#endif
