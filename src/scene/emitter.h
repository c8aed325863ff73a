/* The pieces of surface that emit, in world space. src/geometry lists them and src/lights samples them. */
#ifndef AG_SCENE_EMITTER_H
#define AG_SCENE_EMITTER_H

#include "base/transform.h"

#include <stdint.h>

#define AG_NO_EMITTER UINT32_MAX

typedef enum ag_emitter_shape {
    AG_EMITTER_TRIANGLE,      /* The front is (corners[1] - corners[0]) x (corners[2] - corners[0]). */
    AG_EMITTER_PARALLELOGRAM, /* The same, with a fourth corner at corners[1] + corners[2] - corners[0]. */
    AG_EMITTER_ELLIPSOID      /* The unit sphere under to_world; the front is the outside. */
} ag_emitter_shape;

typedef struct ag_emitter { /* Its area may be 0. */
    ag_emitter_shape shape;
    uint32_t material, instance;
    union {
        struct {
            ag_vec3 corners[3];
            ag_vec2 uvs[3], second_uvs[3];
            float alphas[4]; /* Of the corners, and a spare that completes the row. */
        };
        ag_transform to_world;
    };
} ag_emitter;

#endif
