/* What a short, separate render with every technique tells of a task. It is the same for every seed. */
#ifndef AG_INTEGRATORS_ASSESSMENT_H
#define AG_INTEGRATORS_ASSESSMENT_H

#include "integrators/task.h"

typedef struct ag_assessment_request {
    const ag_task *task;
    const void *shared; /* The task's state, if there is one. */
    double samples_per_pixel;
    double rays;    /* That it may trace, about. */
    bool compares;  /* It finds `speed_up` in place of the missing light. */
    bool may_merge; /* In that comparison. */
    uint32_t threads;
} ag_assessment_request;

/* Light is missing if one path of it would make its pixel several times as bright. Most pixels then have none
 * of it, and their error bars cannot tell. */
typedef struct ag_missing_light {
    double share;       /* Of all the light in the picture. */
    double uncertainty; /* The share's standard error. */
    double unreachable; /* The part of the share that no number of samples would find. */
} ag_missing_light;

typedef struct ag_assessment {
    ag_missing_light missing;
    double missing_by_bdpt, missing_by_vcm; /* The shares that those would miss. */
    double speed_up;                        /* Of the automatic choice over plain path tracing. */
} ag_assessment;

/* The caller turns denormals off. False when memory runs out. Reach it through ag_kernels. */
typedef bool ag_assess_function(const ag_assessment_request *request, ag_assessment *out);
ag_assess_function ag_assess;

#endif
