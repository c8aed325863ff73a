/* Emitting triangles and parallelograms. */
#ifndef AG_LIGHTS_FLAT_H
#define AG_LIGHTS_FLAT_H

#include "lights/glow.h"
#include "lights/kind.h"

typedef struct ag_flat { /* In rows of four. */
    ag_vec3 corner;
    float area;
    ag_vec3 edge_u;
    float error; /* As in ag_surface. */
    ag_vec3 edge_v;
    uint32_t is_triangle; /* A lane mask. */
    ag_vec3 normal;
    float near_squared; /* Receivers closer than this to the middle sample it by solid angle. */
    ag_glow glow;
    ag_vec2 uvs[3];
} ag_flat;

/* False if it emits nothing. */
bool ag_flat_prepare(const ag_lights *lights, const ag_emitter *emitter, ag_flat *flat,
                     ag_source_bound *bound);

ag_source_sample ag_flat_sample;
ag_source_link ag_flat_link;
ag_source_emit ag_flat_emit;

#endif
