/* Animations: channels, each of which drives one property of one node through key frames. */
#ifndef AG_FORMATS_GLTF_ANIMATION_H
#define AG_FORMATS_GLTF_ANIMATION_H

#include "formats/gltf/nodes.h"

typedef enum ag_gltf_interpolation {
    AG_GLTF_LINEAR,
    AG_GLTF_STEP,
    AG_GLTF_CUBIC_SPLINE
} ag_gltf_interpolation;

typedef struct ag_gltf_channel {
    uint32_t node;
    ag_gltf_path path;
    ag_gltf_interpolation interpolation;
    ag_gltf_accessor *times, *values;
    uint32_t value_count; /* For each key: 1, or as many as there are morph targets. */
} ag_gltf_channel;

typedef struct ag_gltf_animation {
    ag_gltf_channel *channels;
    uint32_t channel_count;
    double duration; /* In seconds. */
} ag_gltf_animation;

/* After the nodes. */
bool ag_gltf_read_animation(ag_gltf_document *document, uint32_t index, ag_error *err);

/* The first and last keys hold before and after. `which` is the morph target, or else 0. A rotation is not
 * normalized. */
ag_pose_value ag_gltf_channel_at(const ag_gltf_channel *channel, uint32_t which, double time);

#endif
