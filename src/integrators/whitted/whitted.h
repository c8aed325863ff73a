/* Whitted's ray tracer: direct light at every hit, and a tree of mirror and refracted rays.
 *
 * A wavefront of samples goes through the tree together, one branch at a time. So each sample adds up its
 * branches in the same order in any wavefront, and neighbouring rays stay in one packet. */
#ifndef AG_INTEGRATORS_WHITTED_WHITTED_H
#define AG_INTEGRATORS_WHITTED_WHITTED_H

#include "integrators/shadow_queue.h"
#include "integrators/work_items.h"

enum {
    AG_WHITTED_WAVEFRONT_SIZE = 1024,
    AG_WHITTED_SPD_DEPTH = 5, /* The camera's ray counts as the first level. */
    AG_WHITTED_MAX_DEPTH = 32
};

typedef enum ag_branch { AG_BRANCH_REFRACTED, AG_BRANCH_REFLECTED, AG_BRANCH_KINDS } ag_branch;

typedef struct ag_whitted_ray {
    vvec3 origin, direction;
    vrgb weight;
    ag_sampler sampler;
    vuint item;
    vuint medium;
    vuint node; /* The last vertex's node. */
} ag_whitted_ray;

typedef struct ag_whitted_hit {
    ag_whitted_ray ray; /* Its weight and node are those at the surface. */
    ag_surface surface;
    vfloat distance;
    uint32_t depth; /* Hits before this one. */
} ag_whitted_hit;

typedef struct ag_phong_record { /* Two rows to gather. */
    ag_rgb diffuse;
    float specular;
    float shine, transmittance, ior;
    int32_t exists; /* -1, or 0 for a material that has no classical model. */
} ag_phong_record;

typedef struct ag_corner_grid ag_corner_grid;

typedef struct ag_whitted {
    const ag_task *task;
    const ag_world *world;
    uint32_t max_depth;
    bool has_plain_sky;      /* Rays can meet no light but emitters and `sky`, which has one colour. */
    const ag_light *sky;     /* May be NULL. */
    ag_phong_record *phong;  /* One for each material. */
    ag_corner_grid *corners; /* NULL unless rays go through the pixels' corners. */
    ag_shadow_queue shadow_queue;
    ag_lane_queue waiting[AG_WHITTED_MAX_DEPTH * AG_BRANCH_KINDS]; /* For each depth and branch. */
    ag_filter_table filter;
} ag_whitted;

/* Traces a packet of camera rays. After at most AG_WHITTED_WAVEFRONT_SIZE of them, ag_whitted_follow must
 * trace their branches; it returns false if the job must stop. Both report to the shadow_queue's sink. */
void ag_whitted_generate(ag_whitted *tracer, const ag_work_items *items, const ag_sampler *sampler,
                         vvec2 film, const ag_rays *rays, vmask active);
bool ag_whitted_follow(ag_whitted *tracer);

/* Lights the hits, and queues the rays that leave them. */
void ag_whitted_shade(ag_whitted *tracer, const ag_whitted_hit *hit, vmask active);
/* Both return NULL when memory runs out. Release with free(). */
ag_phong_record *ag_phong_records(const ag_description *description);
ag_corner_grid *ag_corner_grid_new(void);

/* Makes each pixel of the job the mean of the rays through its four corners. */
bool ag_whitted_trace_corners(ag_whitted *tracer, const ag_job *job, ag_sink *sink);

#endif
