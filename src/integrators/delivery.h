/* Handing contributions to the sink, at once or after a shadow ray. */
#ifndef AG_INTEGRATORS_DELIVERY_H
#define AG_INTEGRATORS_DELIVERY_H

#include "base/lane_queue.h"
#include "geometry/trace.h"
#include "integrators/integrator.h"
#include "integrators/trails.h"

typedef struct ag_contribution {
    vrgb radiance;
    vuint slot;
    vuint strategy;              /* From ag_strategy. One with t = 1 is a splat. */
    vuint pixel;                 /* Of a splat: y << 16 | x. */
    vuint light_end, camera_end; /* Trail nodes; camera_end is 0 unless the path is recorded. */
} ag_contribution;

AG_INLINE vuint ag_strategy(vuint s, vuint t) {
    const vint most = vint_of(UINT16_MAX);
    return (vuint)vmin_int((vint)s, most) << 16 | (vuint)vmin_int((vint)t, most);
}

typedef struct ag_shadow_test {
    ag_rays ray; /* With far < near, it is not traced and nothing is in the way. */
    ag_contribution contribution;
} ag_shadow_test;

typedef struct ag_delivery {
    const ag_world *world;
    const ag_job *job;
    ag_sink *sink;
    ag_lane_queue shadow_tests;
    ag_trails trails;
} ag_delivery;

/* Room for `capacity` shadow tests between two flushes. False when memory runs out. */
bool ag_delivery_start(ag_delivery *delivery, const ag_world *world, uint32_t capacity);
void ag_delivery_finish(ag_delivery *delivery); /* Also after a failure. */

/* Both skip black lanes, and keep the order of each slot's contributions. */
void ag_deliver(ag_delivery *delivery, const ag_contribution *contribution, vmask active);
void ag_deliver_if_unshadowed(ag_delivery *delivery, const ag_shadow_test *test, vmask active);
void ag_delivery_flush(ag_delivery *delivery);

/* Each adds a trail node in the active lanes, and gives 0 in the others. */
vuint ag_record_vertex(ag_delivery *delivery, ag_vertex_kind kind, vuint index, const vvec3 *position,
                       const vrgb *radiance, vuint before, vmask active);
/* Only in the lanes whose pixel is in the sink's region. */
vuint ag_record_camera(ag_delivery *delivery, vuint x, vuint y, vvec2 film, const vvec3 *position,
                       vmask active);
/* A light at this distance, which may be INFINITY, from the point that it shines on. */
vuint ag_record_light(ag_delivery *delivery, vuint light, const vvec3 *lit, const vvec3 *direction,
                      vfloat distance, const vrgb *radiance, vmask active);
/* What a connection carries from the end of a light subpath. */
vuint ag_record_link(ag_delivery *delivery, vuint light_end, const vrgb *radiance, vmask active);

#endif
