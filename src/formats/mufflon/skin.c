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

typedef struct influence {
    const uint8_t *pose; /* The bone's floats, in the file's bytes; NULL if it has no weight. */
    float weight;        /* Its unit, 1 / 1023, cancels when the blend is normalised. */
} influence;

static bool read_influence(const ag_mff *file, uint32_t frame, const uint8_t *weights, size_t index,
                           influence *out) {
    const size_t pose = frame < file->pose_count ? frame : file->pose_count - 1;
    const uint32_t word = ag_load_u32le(weights + index * sizeof word), bone = word & NO_BONE;
    *out = (influence){.weight = (float)(word >> BONE_BITS)};
    if (bone == NO_BONE || out->weight == 0.0f)
        return true;
    if (bone < file->bone_count)
        out->pose = file->poses + (pose * file->bone_count + bone) * FLOATS_PER_BONE * sizeof(float);
    return out->pose != NULL;
}

ag_dvec3 ag_mff_skin_point(const ag_mff *file, uint32_t frame, const uint8_t *weights, ag_dvec3 point) {
    double sum[FLOATS_PER_BONE] = {0};
    influence bone;
    for (size_t i = 0; i < AG_MFF_BONES_PER_VERTEX && read_influence(file, frame, weights, i, &bone); i++)
        for (size_t k = 0; bone.pose && k < FLOATS_PER_BONE; k++)
            sum[k] += (double)bone.weight * ag_load_f32le(bone.pose + k * sizeof(float));
    const ag_dvec3 real = {sum[0], sum[1], sum[2]}, dual = {sum[4], sum[5], sum[6]};
    const double norm = ag_ddot(real, real) + sum[3] * sum[3];
    if (norm == 0.0)
        return point;
    /* The rotation and the translation in one: p + 2 (r x (r x p + r_w p + d) + r_w d - d_w r) / |r|^2. */
    const ag_dvec3 inner = ag_dadd(ag_dadd(ag_dcross(real, point), ag_dscale(point, sum[3])), dual);
    const ag_dvec3 straight = ag_dsub(ag_dscale(dual, sum[3]), ag_dscale(real, sum[7]));
    return ag_dadd(point, ag_dscale(ag_dadd(ag_dcross(real, inner), straight), 2.0 / norm));
}

bool ag_mff_skin_vertex(const ag_mff *file, uint32_t frame, const uint8_t *weights, ag_vec3 *position,
                        ag_vec3 *normal) {
    float sum[FLOATS_PER_BONE] = {0};
    for (size_t i = 0; i < AG_MFF_BONES_PER_VERTEX; i++) {
        influence bone;
        if (!read_influence(file, frame, weights, i, &bone))
            return false;
        for (size_t k = 0; bone.pose && k < FLOATS_PER_BONE; k++)
            sum[k] += bone.weight * ag_load_f32le(bone.pose + k * sizeof(float));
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
