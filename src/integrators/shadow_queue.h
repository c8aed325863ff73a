/* Handing contributions to the sink, at once or after a shadow ray. */
#ifndef AG_INTEGRATORS_SHADOW_QUEUE_H
#define AG_INTEGRATORS_SHADOW_QUEUE_H

#include "base/simd/lane_queue.h"
#include "geometry/trace.h"
#include "integrators/recorded_paths.h"
#include "integrators/task.h"

typedef struct ag_contribution {
    vrgb radiance;
    vuint item;
    vuint strategy;              /* From ag_strategy. One with t = 1 is a splat. */
    vuint pixel;                 /* Of a splat: y << 16 | x. */
    vuint light_end, camera_end; /* Nodes of recorded paths; camera_end is 0 unless the path is recorded. */
    vuint record;                /* The entry of the queue's `credits` that it is added to. */
} ag_contribution;

#define AG_STRATEGY_MERGED (UINT32_C(1) << 31)

AG_INLINE vuint ag_strategy(vuint s, vuint t) {
    const vint most = vint_of(INT16_MAX);
    return (vuint)vmin_int((vint)s, most) << 16 | (vuint)vmin_int((vint)t, most);
}

typedef struct ag_shadow_test {
    ag_rays ray; /* With far < near, it is not traced and nothing is in the way. */
    ag_contribution contribution;
} ag_shadow_test;

typedef struct ag_shadow_queue {
    const ag_world *world;
    const ag_job *job;
    ag_sink *sink;
    ag_lane_queue shadow_tests;
    ag_recorded_paths paths;
    float *credits; /* Sums of mean radiance, for training. NULL if none are wanted. */
    float weight;   /* Of the paths in flight, by the part of the filter that they were drawn from. */
} ag_shadow_queue;

/* The paths of a filter's negative part give only radiance: no coverage, features, training or records. */
static inline bool ag_is_subtracting(const ag_shadow_queue *shadow_queue) {
    return shadow_queue->weight < 0.0f;
}

/* Room for `capacity` shadow tests between two flushes. False when memory runs out. */
bool ag_shadow_queue_start(ag_shadow_queue *shadow_queue, const ag_world *world, uint32_t capacity);
void ag_shadow_queue_finish(ag_shadow_queue *shadow_queue); /* Also after a failure. */

/* Both skip black lanes, and keep the order of each item's contributions. */
void ag_contribute(ag_shadow_queue *shadow_queue, const ag_contribution *contribution, vmask active);
void ag_shadow_queue_push(ag_shadow_queue *shadow_queue, const ag_shadow_test *test, vmask active);
void ag_shadow_queue_flush(ag_shadow_queue *shadow_queue);

/* Each adds a node in the active lanes, and gives 0 in the others. */
vuint ag_record_vertex(ag_shadow_queue *shadow_queue, ag_vertex_kind kind, vuint index, const vvec3 *position,
                       const vrgb *radiance, vuint parent, vmask active);
/* Only in the lanes whose pixel is in the sink's region. */
vuint ag_record_camera(ag_shadow_queue *shadow_queue, vuint x, vuint y, vvec2 film, const vvec3 *position,
                       vmask active);
/* A light at this distance, which may be INFINITY, from the point that it shines on. */
vuint ag_record_light(ag_shadow_queue *shadow_queue, vuint light, const vvec3 *lit, const vvec3 *direction,
                      vfloat distance, const vrgb *radiance, vmask active);
/* What a connection carries from the end of a light subpath. */
vuint ag_record_connection(ag_shadow_queue *shadow_queue, vuint light_end, const vrgb *radiance,
                           vmask active);

#endif
