/* Remembering the vertices of the paths that are recorded, as a forest in which each node knows the one
 * before it on its subpath. Node 0 stands for "not recorded". */
#ifndef AG_INTEGRATORS_TRAILS_H
#define AG_INTEGRATORS_TRAILS_H

#include "integrators/sink.h"

#include <stddef.h>

typedef struct ag_trail_node {
    /* On a camera subpath its radiance is the throughput with which the ray to it set out; on a light
     * subpath, and at a light, it is the radiance that reaches this vertex or the next. */
    ag_trail_vertex vertex;
    uint32_t before;
    ag_vec2 film; /* Of a camera. */
    bool is_link; /* No vertex: it holds what the end of a light subpath sends to the end of a camera subpath.
                   */
} ag_trail_node;

typedef struct ag_trails { /* {0} is empty. */
    ag_trail_node *nodes;
    ag_trail_vertex *joined;
    size_t node_capacity, joined_capacity;
    uint32_t count;
    bool out_of_memory;
} ag_trails;

/* Returns the new node, or 0 when memory runs out. */
uint32_t ag_trails_add(ag_trails *trails, const ag_trail_node *node);

/* Hands the sink the path that joins the ends of a light subpath and of a camera subpath. */
void ag_trails_report(ag_trails *trails, uint32_t light_end, uint32_t camera_end,
                      const ag_splat *contribution, const ag_sink *sink);

static inline void ag_trails_clear(ag_trails *trails) {
    trails->count = 0;
    trails->out_of_memory = false;
}

void ag_trails_free(ag_trails *trails);

#endif
