/* Embree's packets, seen as lanes. */
#ifndef AG_GEOMETRY_EMBREE_PACKET_H
#define AG_GEOMETRY_EMBREE_PACKET_H

#include "geometry/embree/api.h"
#include "geometry/tables.h"
#include "geometry/trace.h"

enum {                              /* The `id` of a ray. */
       AG_RAY_FROM_CAMERA = 1 << 0, /* Perhaps by way of smooth surfaces. */
       AG_RAY_TO_CAMERA = 1 << 1,
       AG_RAY_TOUCHES_CAMERA = 1 << 2, /* It starts or ends there. */
       AG_RAY_PROBES = 1 << 3,         /* It meets whatever some ray could. */
       AG_RAY_KEY_SHIFT =
           4 /* Above the flags lies its ag_ray_key if the geometry blends, or a probe's lane. */
};

typedef struct ag_packet_ray { /* RTCRay4, 8 or 16. */
    vvec3 origin;
    vfloat near;
    vvec3 direction;
    vfloat time, far;
    vuint mask, id, flags;
} ag_packet_ray;

typedef struct ag_packet_hit { /* RTCHit4, 8 or 16. */
    vvec3 normal;
    vfloat u, v;
    vuint primitive, group, instances[RTC_MAX_INSTANCE_LEVEL_COUNT];
#ifdef RTC_GEOMETRY_INSTANCE_ARRAY
    vuint instance_primitives[RTC_MAX_INSTANCE_LEVEL_COUNT];
#endif
} ag_packet_hit;

typedef struct ag_packet {
    ag_packet_ray ray;
    ag_packet_hit hit;
} ag_packet;

#define AG_JOIN(name, width) name##width
#define AG_OF_WIDTH(name, width) AG_JOIN(name, width)
#define AG_EMBREE_TRACE_AT(query, width, ...) AG_EMBREE_TRACE(query, width, __VA_ARGS__)
#define AG_EMBREE_TRACE_LANES(query, ...) AG_EMBREE_TRACE_AT(query, AG_LANES, __VA_ARGS__)
#define AG_EMBREE_FILTER_AT(width, ...) AG_EMBREE_FILTER(width, __VA_ARGS__)
#define AG_EMBREE_FILTER_LANES(...) AG_EMBREE_FILTER_AT(AG_LANES, __VA_ARGS__)

typedef struct AG_OF_WIDTH(RTCRay, AG_LANES) ag_embree_ray;
typedef struct AG_OF_WIDTH(RTCRayHit, AG_LANES) ag_embree_packet;
_Static_assert(sizeof(ag_packet) == sizeof(ag_embree_packet), "ag_packet must mirror Embree's layout");

AG_INLINE vuint ag_placement_of(vuint embree_instance) {
    return (embree_instance - (uint32_t)AG_GROUP_COUNT) & (vuint)(embree_instance != RTC_INVALID_GEOMETRY_ID);
}

void ag_intersect_shape(const struct RTCIntersectFunctionNArguments *arguments);
void ag_occlude_by_shape(const struct RTCOccludedFunctionNArguments *arguments);
void ag_skip_holes(const struct RTCFilterFunctionNArguments *arguments);
/* These pass through all but the surfaces that part media. */
void ag_intersect_parting_shape(const struct RTCIntersectFunctionNArguments *arguments);
void ag_skip_unless_parting(const struct RTCFilterFunctionNArguments *arguments);
/* These add each hit to the query's list, and let the ray go on. */
void ag_collect_shape(const struct RTCIntersectFunctionNArguments *arguments);
void ag_collect_face(const struct RTCFilterFunctionNArguments *arguments);

#endif
