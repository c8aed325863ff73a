/* Random walks from the camera and from the lights: what all physical integrators are made of.
 *
 * A thread advances a wavefront of paths stage by stage: trace them, shade them, then trace their shadow
 * rays. Queues between the stages drop the paths that end, so that every stage runs on full packets. */
#ifndef AG_INTEGRATORS_WALKS_WALK_H
#define AG_INTEGRATORS_WALKS_WALK_H

#include "base/simd/lane_math.h"
#include "bsdf/bsdf.h"
#include "integrators/guiding/distribution.h"
#include "integrators/guiding/guide.h"
#include "integrators/photons/emission_focus.h"
#include "integrators/photons/photon_grid.h"
#include "integrators/shadow_queue.h"
#include "integrators/walks/mis.h"
#include "integrators/work_items.h"

enum {
    AG_WAVEFRONT_SIZE = 256,  /* Paths in flight; their queues fit in the L2 cache. */
    AG_LIGHT_CANDIDATES = 4,  /* Where the path tracer resamples lights. A power of two. */
    AG_CONNECTIONS = 2,       /* From each camera vertex to the light path. */
    AG_SPLIT_BITS = 4,        /* A guided path splits into at most 2^4. */
    AG_LIGHT_GROUP_SIZE = 512 /* Light paths whose vertices are kept at once. */
};

/* The sampler's dimensions for each vertex. */
enum {
    AG_DIMENSION_ENDPOINT, /* The point on a light, or on the lens. */
    AG_DIMENSION_LOBE,
    AG_DIMENSION_CHOICES,    /* Roulette, and a lobe's own choice. */
    AG_DIMENSION_CONNECTION, /* Which of several to connect to: lights, light vertices or pixels. */
    AG_VERTEX_DIMENSIONS
};

/* Those that only some techniques need lie in a range of their own. */
#define AG_DIMENSION_GUIDING UINT32_C(0x40000000)
#define AG_DIMENSION_MERGING UINT32_C(0x40000001)

typedef struct ag_path {
    ag_light_sample_context from; /* The last vertex. */
    vfloat error;                 /* Of its position. */
    vvec3 direction;
    vrgb throughput;
    vfloat roulette_scale; /* Times the throughput: how much the path matters, from 1 at its start. */
    ag_mis_ray mis;
    ag_sampler sampler;
    vuint item;
    vuint depth; /* Scattering events so far. */
    vuint medium;
    vmask in_view; /* It comes from the camera by smooth surfaces alone, so it passes hidden sides. */
    vuint node;    /* The last vertex's node. */
    vuint guiding; /* The training record that gets the credit, times 8, plus the times that it has been
                      halved. */
} ag_path;

typedef struct ag_path_hit {
    ag_path path;
    ag_hits hit;
} ag_path_hit;

typedef struct ag_path_vertex {
    ag_surface surface;
    vvec3 given;     /* Back along its subpath. */
    vrgb throughput; /* On arrival. */
    ag_mis_vertex mis;
    vuint depth; /* Scattering events before it. */
    vuint node;
} ag_path_vertex;

/* The vertices of the light paths of a run of items that a camera path can connect to. Vertex i is lane
 * i % AG_LANES of packet i / AG_LANES. */
typedef struct ag_light_vertices {
    ag_path_vertex *packets;
    uint32_t *earlier; /* For each vertex, the one before it on its path. */
    uint32_t packet_count, packet_capacity;
    uint32_t first_item;
    uint32_t last[AG_LIGHT_GROUP_SIZE], count[AG_LIGHT_GROUP_SIZE]; /* For each item. */
} ag_light_vertices;

typedef struct ag_walker {
    const ag_task *task;
    const ag_world *world;
    bool bidirectional; /* Both kinds of walk find every path that they can, and MIS weighs them. */
    bool resamples_lights;
    uint32_t camera_depth; /* The most scattering events on a walk from the camera. */
    float light_paths;     /* That may splat, for each sample of every pixel together. */
    uint32_t light_round;  /* Which of each item's light paths is being traced. */
    float connection_rate; /* 0 without connections. */
    bool out_of_memory;
    ag_shadow_queue shadow_queue;
    ag_lane_queue ray_queue, hit_queue; /* Of ag_path and of ag_path_hit. */
    ag_light_vertices light_vertices;
    ag_filter_table filter;

    bool merges; /* In this job. Only then are the next three set. */
    ag_photon_grid grid;
    const ag_photon_map *photons;
    ag_photon_group *photon_group; /* Not NULL while photon paths are traced. */
    ag_near_photons *near_photons;
    uint64_t photons_found; /* By all searches so far. */

    const ag_guide *guide; /* NULL if this job is not guided. */
    uint32_t stage_bits;   /* As ag_guiding_stage_bits; 0 without a guide. */
    float *importances;    /* For each item. */
    size_t importance_capacity;
    ag_training_records records;
} ag_walker;

/* NULL when memory runs out. The task must outlive it. */
ag_walker *ag_walker_create(const ag_task *task);
void ag_walker_free(ag_walker *walker); /* Accepts NULL. */
/* Both return false if the task was abandoned or memory ran out. `photons` and `guide` may be NULL. */
bool ag_walker_run(ag_walker *walker, const ag_job *job, const ag_photon_map *photons, const ag_guide *guide,
                   ag_sink *sink);
/* Fills and closes one group of the map. */
bool ag_walker_trace_photons(ag_walker *walker, uint32_t sample, const ag_photon_map *map, uint32_t group);

/* Each walks the items from `first` up to `end`, and returns false if the job must stop. */
bool ag_walk_from_camera(ag_walker *walker, uint32_t first, uint32_t end);
bool ag_walk_from_lights(ag_walker *walker, uint32_t first, uint32_t end); /* Or those photon paths. */

static inline bool ag_walker_must_stop(const ag_walker *walker) {
    return walker->out_of_memory || walker->shadow_queue.paths.out_of_memory ||
           ag_task_is_abandoned(walker->task);
}

/* The base 2 logarithm of the camera paths in a sample of the pixel, in this job. */
static inline uint32_t ag_walker_camera_bits(const ag_walker *walker, ag_pixel pixel) {
    return walker->stage_bits + ag_camera_bits_at(walker->task, pixel);
}

static inline bool ag_walker_splits_pixels(const ag_walker *walker) {
    return walker->stage_bits > 0 || walker->task->allocation.splits_pixels;
}

AG_INLINE vuint ag_dimension(const ag_path *path, uint32_t which) {
    return AG_CAMERA_DIMENSIONS + path->depth * (uint32_t)AG_VERTEX_DIMENSIONS + which;
}

AG_INLINE vuint ag_training_record_of(const ag_path *path) {
    return path->guiding >> 3;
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
AG_INLINE ag_light_sample_context ag_light_context_at(const ag_path_vertex *vertex, const ag_bsdf *bsdf) {
    const vfloat side = vkeep(~bsdf->transmits, v3_dot(vertex->surface.normal, vertex->given));
    return (ag_light_sample_context){vertex->surface.position, v3_mul_sign(vertex->surface.normal, side),
                                     bsdf->transmits};
}

/* The rivals of a connection that leaves the vertex in `direction`. */
AG_INLINE vfloat ag_partial_mis_towards(const ag_path_vertex *vertex, vvec3 direction,
                                        const ag_bsdf_value *value) {
    return ag_partial_mis(&vertex->mis, ag_cosine_at(&vertex->surface, direction), value->reverse_pdf_w,
                          vmask_of(true));
}

/* The rate of the strategy that connects the end of a camera path's ray to its start. A camera ray's
 * throughput is its share of the sample. */
AG_INLINE vfloat ag_connection_rate_along(const ag_walker *walker, const ag_path *path) {
    return vselect(path->depth == 0u, walker->light_paths * path->throughput.x,
                   vkeep(path->mis.connectable, vfloat_of(walker->connection_rate)));
}

AG_INLINE vfloat ag_mis_eta_at(const ag_walker *walker, const ag_path_vertex *vertex, vmask in_view) {
    return ag_merge_mis_eta(&walker->grid, ag_merge_radius(&walker->grid, vertex->surface.position), in_view);
}

AG_INLINE vuint ag_guiding_root_at(const ag_path_vertex *vertex, const ag_bsdf *bsdf, vvec3 to_camera) {
    const vvec3 normal = vertex->surface.normal;
    return ag_guiding_root(v3_mul_sign(normal, v3_dot(normal, to_camera)), ag_bsdf_is_glossy(bsdf));
}

typedef struct ag_guided_vertex { /* How a guided path goes on from a vertex. */
    ag_guiding_distribution distribution;
    vfloat branches; /* The directions that it draws: a power of two. */
} ag_guided_vertex;

/* Samples the BSDF and goes on. path->from is the vertex. */
void ag_scatter(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                ag_transport transport, vmask active);
/* Sets the path up to leave in the sample's direction. Its pdfs are those that MIS is to use. */
void ag_follow_sample(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                      const ag_bsdf_sample *sample, ag_transport transport);
/* Plays Russian roulette, and queues the paths that survive. */
void ag_queue_ray(ag_walker *walker, ag_path *path, const ag_path_vertex *vertex, vfloat u, vmask active);

/* The lanes where ag_connect_to_light draws AG_LIGHT_CANDIDATES samples for its one shadow ray. */
vmask ag_resamples_lights(const ag_walker *walker, const ag_path *path, const ag_bsdf *bsdf);

/* The strategies that end in a shadow ray. `guided` may be NULL. */
void ag_connect_to_light(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                         const ag_bsdf *bsdf, const ag_guided_vertex *guided, vmask active);
void ag_connect_to_light_path(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                              const ag_bsdf *bsdf, vmask active);
void ag_connect_to_camera(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                          const ag_bsdf *bsdf, vmask active);
void ag_merge_with_photons(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                           const ag_bsdf *bsdf, vmask active);

/* All of those that start at a camera vertex, and that the task asks for. */
AG_INLINE void ag_gather_light(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                               const ag_bsdf *bsdf, const ag_guided_vertex *guided, vmask active) {
    ag_connect_to_light(walker, path, vertex, bsdf, guided, active);
    if (walker->connection_rate > 0.0f)
        ag_connect_to_light_path(walker, path, vertex, bsdf, active);
    if (walker->merges)
        ag_merge_with_photons(walker, path, vertex, bsdf, active);
}

/* Gathers light and scatters, as often as the guide finds worth while. */
void ag_gather_and_scatter_guided(ag_walker *walker, ag_path *path, ag_path_vertex *vertex,
                                  const ag_bsdf *bsdf, vmask active);

/* Before merging is added to the vertex's MIS terms. */
void ag_store_photons(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                      const ag_bsdf *bsdf, vmask active);

/* For a task that records densities. Each gives twins of the nodes, with the densities, or 0 where there is
 * no node. */
typedef struct ag_turn { /* How a path goes on from a vertex. */
    vvec3 next;
    vfloat pdf_w, reverse_pdf_w;
    vmask delta;
    vfloat weight; /* As in ag_vertex_densities. */
} ag_turn;
vuint ag_record_turn(ag_walker *walker, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                     const ag_turn *turn, ag_transport transport, vmask active);
vuint ag_record_light_densities(ag_walker *walker, vuint node, const ag_light_eval *eval, vfloat weight,
                                vmask active);

/* The vertex's node, as the end of a connection in the direction `next`. */
AG_INLINE vuint ag_connected_node(ag_walker *walker, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                                  vvec3 next, const ag_bsdf_value *value, vfloat weight,
                                  ag_transport transport, vmask active) {
    if (!walker->task->records_densities)
        return vertex->node;
    const ag_turn turn = {next, value->pdf_w, value->reverse_pdf_w, vmask_of(false), weight};
    return ag_record_turn(walker, vertex, bsdf, &turn, transport, active);
}

void ag_light_vertices_clear(ag_light_vertices *store, uint32_t first_item);
bool ag_light_vertices_add(ag_light_vertices *store, const ag_path_vertex *vertex, vuint item, vmask active);
/* The vertex that is `steps` before the last one of each item's path. */
void ag_light_vertices_get(const ag_light_vertices *store, vuint item, vuint steps, vmask active,
                           ag_path_vertex *out);
void ag_light_vertices_free(ag_light_vertices *store);

#endif
