#include "formats/mufflon/skin.h"

enum { BONE_BITS = 22, NO_BONE = (1 << BONE_BITS) - 1, FLOATS_PER_BONE = 8 };

typedef struct quaternion {
    ag_vec3 vector;
    float scalar;
} quaternion;

static quaternion scaled_quaternion(const float *xyzw, float factor) {
    return (quaternion){ag_scale((ag_vec3){xyzw[0], xyzw[1], xyzw[2]}, factor), xyzw[3] * factor};
}

static ag_vec3 rotate(quaternion rotation, ag_vec3 v) {
    const ag_vec3 inner = ag_add(ag_cross(rotation.vector, v), ag_scale(v, rotation.scalar));
    return ag_add(v, ag_scale(ag_cross(rotation.vector, inner), 2.0f));
}

/* The vector part of 2 dual conj(real). */
static ag_vec3 translation(quaternion real, quaternion dual) {
    const ag_vec3 straight = ag_sub(ag_scale(dual.vector, real.scalar), ag_scale(real.vector, dual.scalar));
    return ag_scale(ag_add(straight, ag_cross(real.vector, dual.vector)), 2.0f);
}

bool ag_mff_skin_vertex(const ag_mff *file, uint32_t frame, const uint8_t *weights, ag_vec3 *position,
                        ag_vec3 *normal) {
    const size_t pose = frame < file->pose_count ? frame : file->pose_count - 1;
    float sum[FLOATS_PER_BONE] = {0};
    for (size_t i = 0; i < AG_MFF_BONES_PER_VERTEX; i++) {
        const uint32_t word = ag_load_u32le(weights + i * sizeof word);
        const uint32_t bone = word & NO_BONE;
        const float weight = (float)(word >> BONE_BITS); /* Its unit, 1 / 1023, cancels below. */
        if (bone == NO_BONE || weight == 0.0f)
            continue;
        if (bone >= file->bone_count)
            return false;
        const uint8_t *values = file->poses + (pose * file->bone_count + bone) * sizeof sum;
        for (size_t k = 0; k < FLOATS_PER_BONE; k++)
            sum[k] += weight * ag_load_f32le(values + k * sizeof(float));
    }
    const float length = sqrtf(sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2] + sum[3] * sum[3]);
    if (length == 0.0f) /* No bone holds this vertex. */
        return true;
    const quaternion real = scaled_quaternion(sum, 1.0f / length);
    const quaternion dual = scaled_quaternion(sum + 4, 1.0f / length);
    *position = ag_add(rotate(real, *position), translation(real, dual));
    *normal = ag_normalize(rotate(real, *normal));
    return true;
}
