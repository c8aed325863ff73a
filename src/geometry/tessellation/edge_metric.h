/* Decides which edges of a mesh adaptive tessellation splits. The answer depends on an edge's two ends alone,
 * so the faces on both sides of it agree. */
#ifndef AG_GEOMETRY_TESSELLATION_EDGE_METRIC_H
#define AG_GEOMETRY_TESSELLATION_EDGE_METRIC_H

#include "scene/description.h"

typedef struct ag_edge_metric { /* {0} has no instance. */
    const ag_view *view;
    float pixel_size;      /* At distance 1; a length if the view is orthographic. */
    float image_radius;    /* Half the diagonal, in the same unit. */
    ag_transform to_world; /* Of the instance that looks largest. */
    float distance;        /* From the camera to that instance. */
    float magnification;   /* Its scale, divided by that. */
    uint32_t instance_count;
    float *detail; /* For each vertex: edges no longer than this, in object space, miss nothing around it. */
} ag_edge_metric;

typedef struct ag_edge_end {
    ag_vec3 position; /* In object space. */
    float detail;
} ag_edge_end;

/* Takes in one instance of the mesh, whose positions lie within `bounds`. */
void ag_edge_metric_add_instance(ag_edge_metric *metric, const ag_description *description,
                                 const ag_instance *instance, ag_box bounds);
/* Sets metric->detail, in the arena. False when memory runs out. */
bool ag_edge_metric_find_detail(ag_edge_metric *metric, const ag_mesh *mesh, const ag_material *materials,
                                ag_arena *arena);

/* The length of an edge that should be split, in object space; otherwise 0. */
float ag_split_priority(const ag_edge_metric *metric, float splits_per_pixel, ag_edge_end a, ag_edge_end b);

#endif
