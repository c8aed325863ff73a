/* Point, spot and goniometric lights. With a radius, one is a phantom: a sphere of even radiance that blocks
 * nothing. A receiver inside it sees that radiance in every direction. */
#ifndef AG_LIGHTS_POINT_H
#define AG_LIGHTS_POINT_H

#include "lights/direction_table.h"
#include "lights/kind.h"

typedef struct ag_photometry { /* Shared by the goniometric lights that have the same map. */
    const ag_direction_map *map;
    const ag_direction_table *table;
    const struct ag_photometry *next;
} ag_photometry;

typedef struct ag_point { /* In rows of four. */
    ag_vec3 position;
    float radius;
    ag_rgb intensity;
    float inverse_limit;
    ag_vec3 axis;
    uint32_t profile;
    /* A spot's ramp is (edge - x) x slope, where x is the angle from the axis, or 1 - its cosine. */
    float edge, slope;
    float cone_height; /* 1 - cos of the cone around the axis into which rays are aimed. */
    float stray_share; /* Of the rays, which go anywhere instead. */
    const ag_photometry *photometry;
} ag_point;

/* Leaves bound->flux 0 if it emits nothing. False if memory runs out. */
bool ag_point_prepare(ag_lights *lights, const ag_light *light, ag_point *point, ag_source_bound *bound);

/* The lanes whose ray, from the receiver along segment->direction, meets the phantom. Fills in the rest of
 * the segment. */
vmask ag_point_meet(const ag_point *point, const ag_receiver *receiver, ag_segment *segment);

ag_source_sample ag_point_sample;
ag_source_link ag_point_link;
ag_source_emit ag_point_emit;

#endif
