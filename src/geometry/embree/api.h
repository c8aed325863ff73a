/* Embree 3 or 4, whichever is installed, behind one set of names. */
#ifndef AG_GEOMETRY_EMBREE_API_H
#define AG_GEOMETRY_EMBREE_API_H

#include <stdbool.h>

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>

typedef struct RTCRayQueryContext ag_embree_context;

static inline void ag_embree_context_start(ag_embree_context *context, bool coherent) {
    (void)coherent;
    rtcInitRayQueryContext(context);
}

#define AG_SCENE_ALLOWS_QUERY_FILTER RTC_SCENE_FLAG_FILTER_FUNCTION_IN_ARGUMENTS

/* `hit_filter` sees each hit on a triangle that its own filter has let pass. */
#define AG_EMBREE_FILTER(width, valid, scene, query_context, hit_filter, packet)                             \
    do {                                                                                                     \
        struct RTCIntersectArguments arguments;                                                              \
        rtcInitIntersectArguments(&arguments);                                                               \
        arguments.context = (query_context);                                                                 \
        arguments.flags = RTC_RAY_QUERY_FLAG_INVOKE_ARGUMENT_FILTER;                                         \
        arguments.filter = (hit_filter);                                                                     \
        rtcIntersect##width(valid, scene, packet, &arguments);                                               \
    } while (0)

/* `query` is Intersect or Occluded. */
#define AG_EMBREE_TRACE(query, width, valid, scene, query_context, coherent, packet)                         \
    do {                                                                                                     \
        struct RTC##query##Arguments arguments;                                                              \
        rtcInit##query##Arguments(&arguments);                                                               \
        arguments.context = (query_context);                                                                 \
        arguments.flags = (coherent) ? RTC_RAY_QUERY_FLAG_COHERENT : RTC_RAY_QUERY_FLAG_INCOHERENT;          \
        rtc##query##width(valid, scene, packet, &arguments);                                                 \
    } while (0)

#else
#include <embree3/rtcore.h>

typedef struct RTCIntersectContext ag_embree_context;

static inline void ag_embree_context_start(ag_embree_context *context, bool coherent) {
    rtcInitIntersectContext(context);
    context->flags = coherent ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;
}

#define AG_EMBREE_TRACE(query, width, valid, scene, query_context, coherent, packet)                         \
    rtc##query##width(valid, scene, query_context, packet)

#define AG_SCENE_ALLOWS_QUERY_FILTER RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION

#define AG_EMBREE_FILTER(width, valid, scene, query_context, hit_filter, packet)                             \
    do {                                                                                                     \
        (query_context)->filter = (hit_filter);                                                              \
        rtcIntersect##width(valid, scene, query_context, packet);                                            \
    } while (0)

#endif

/* Embree's callbacks are set once for a scene, but must run the code of the caller's lane width. So each
 * query brings them along. */
typedef struct ag_query_callbacks {
    RTCIntersectFunctionN intersect_shape;
    RTCOccludedFunctionN occlude_by_shape;
    RTCFilterFunctionN skip_holes;
} ag_query_callbacks;

typedef struct ag_query {
    ag_embree_context context;
    const ag_query_callbacks *callbacks;
    struct ag_all_hits *all_hits; /* For a query that collects them. Its rays' `id` is their lane. */
} ag_query;

#endif
