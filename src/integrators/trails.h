/* Remembering the vertices of the paths that are recorded, as a forest in which each node knows the one
 * before it on its subpath. Node 0 stands for "not recorded". */
#ifndef AG_INTEGRATORS_TRAILS_H
#define AG_INTEGRATORS_TRAILS_H

#include "base/memory.h"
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

/* Returns the new node, or 0 when memory runs out. Any light path may land in the recorded region, so all
 * their vertices come here. Filling the node in place, field by field, avoids a stalled copy. */
static inline uint32_t ag_trails_add(ag_trails *trails, ag_vertex_kind kind, uint32_t index, ag_vec3 position,
                                     ag_rgb radiance, uint32_t before) {
    const size_t needed = (size_t)trails->count + 2;
    if (needed > trails->node_capacity &&
        !ag_reserve(&trails->nodes, &trails->node_capacity, needed, sizeof *trails->nodes)) {
        trails->out_of_memory = true;
        return 0;
    }
    ag_trail_node *node = &trails->nodes[++trails->count];
    node->vertex.kind = kind;
    node->vertex.index = index;
    node->vertex.position = position;
    node->vertex.radiance = radiance;
    node->before = before;
    node->is_link = false;
    return trails->count;
}

/* Hands the sink the path that joins the ends of a light subpath and of a camera subpath. */
void ag_trails_report(ag_trails *trails, uint32_t light_end, uint32_t camera_end,
                      const ag_splat *contribution, const ag_sink *sink);

static inline void ag_trails_clear(ag_trails *trails) {
    trails->count = 0;
    trails->out_of_memory = false;
}

void ag_trails_free(ag_trails *trails);

#endif
