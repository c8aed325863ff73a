/* Remembering the vertices of the paths that are recorded, as a forest in which each node knows the one
 * before it on its subpath. Node 0 stands for "not recorded". */
#ifndef AG_INTEGRATORS_RECORDED_PATHS_H
#define AG_INTEGRATORS_RECORDED_PATHS_H

#include "base/memory.h"
#include "integrators/sink.h"

#include <stddef.h>

typedef struct ag_path_node {
    /* On a camera subpath its radiance is the throughput with which the ray to it set out; on a light
     * subpath, and at a light, it is the radiance that reaches this vertex or the next. */
    ag_recorded_vertex vertex;
    uint32_t parent;
    uint32_t densities; /* 1 + an index into those of the forest, or 0. */
    ag_vec2 film;       /* Of a camera. */
    bool is_connection; /* No vertex: it holds what the end of a light subpath sends to the end of a camera
                         * subpath.
                         */
} ag_path_node;

typedef struct ag_recorded_paths { /* {0} is empty. */
    ag_path_node *nodes;
    ag_recorded_vertex *joined;
    ag_vertex_densities *densities, *joined_densities;
    size_t node_capacity, joined_capacity, density_capacity, joined_density_capacity;
    uint32_t count, density_count;
    bool out_of_memory;
} ag_recorded_paths;

/* Returns the new node, or 0 when memory runs out. Any light path may land in the recorded region, so all
 * their vertices come here. Filling the node in place, field by field, avoids a stalled copy. */
static inline uint32_t ag_recorded_paths_add(ag_recorded_paths *paths, ag_vertex_kind kind, uint32_t index,
                                             ag_vec3 position, ag_rgb radiance, uint32_t parent) {
    const size_t needed = (size_t)paths->count + 2;
    if (needed > paths->node_capacity &&
        !ag_reserve(&paths->nodes, &paths->node_capacity, needed, sizeof *paths->nodes)) {
        paths->out_of_memory = true;
        return 0;
    }
    ag_path_node *node = &paths->nodes[++paths->count];
    node->vertex.kind = kind;
    node->vertex.index = index;
    node->vertex.position = position;
    node->vertex.radiance = radiance;
    node->parent = parent;
    node->densities = 0;
    node->is_connection = false;
    return paths->count;
}

/* Each returns the new node, or 0 when memory runs out. The first copies a subpath from another forest. The
 * second adds a twin of the node, since densities depend on where a path goes on, and several may. */
uint32_t ag_recorded_paths_copy(ag_recorded_paths *paths, const ag_recorded_paths *from, uint32_t node);
uint32_t ag_recorded_paths_annotate(ag_recorded_paths *paths, uint32_t node,
                                    const ag_vertex_densities *densities);

/* Hands the sink the path that joins the ends of a light subpath and of a camera subpath. */
void ag_recorded_paths_report(ag_recorded_paths *paths, uint32_t light_end, uint32_t camera_end,
                              const ag_splat *contribution, const ag_sink *sink);

static inline void ag_recorded_paths_clear(ag_recorded_paths *paths) {
    paths->count = paths->density_count = 0;
    paths->out_of_memory = false;
}

void ag_recorded_paths_free(ag_recorded_paths *paths);

#endif
