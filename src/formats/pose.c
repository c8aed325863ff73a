#include "formats/pose.h"

ag_pose_value ag_pose_slerp(ag_pose_value from, ag_pose_value to, double t) {
    const double from_length = sqrt(ag_pose_dot(from, from)), to_length = sqrt(ag_pose_dot(to, to));
    const double angle = acos(ag_pose_dot(from, to) / (from_length * to_length)), sine = sin(angle);
    if (!(fabs(from_length - to_length) < 0.01 * from_length && sine > 1e-6))
        return ag_pose_mix(from, 1.0 - t, to, t);
    return ag_pose_mix(from, sin((1.0 - t) * angle) / sine, to, sin(t * angle) / sine);
}

/* A zero on one axis presses a mesh flat but leaves it visible, which takes a matrix that has an inverse. */
static ag_pose_value invertible_scale(ag_pose_value scale) {
    for (int axis = 0; axis < 3; axis++)
        if (scale.at[axis] == 0.0)
            scale.at[axis] = 1e-6 * fmin(fabs(scale.at[(axis + 1) % 3]), fabs(scale.at[(axis + 2) % 3]));
    return scale;
}

ag_dtransform ag_pose_transform(ag_pose_value translation, ag_pose_value rotation, ag_pose_value scale) {
    scale = invertible_scale(scale);
    const double x = rotation.at[0], y = rotation.at[1], z = rotation.at[2], w = rotation.at[3];
    ag_dtransform local = {{{1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)},
                            {2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)},
                            {2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)}}};
    for (int row = 0; row < 3; row++) {
        for (int col = 0; col < 3; col++)
            local.m[row][col] *= scale.at[col];
        local.m[row][3] = translation.at[row];
    }
    return local;
}

ag_rigid_frame ag_rigid_frame_of(const ag_transform *t) {
    const ag_vec3 z = ag_normalize(ag_transform_vector(t, (ag_vec3){0, 0, 1}));
    const ag_vec3 x = ag_normalize(ag_cross(ag_normalize(ag_transform_vector(t, (ag_vec3){0, 1, 0})), z));
    return (ag_rigid_frame){ag_scale(x, ag_transform_determinant(t) < 0.0 ? -1.0f : 1.0f), ag_cross(z, x), z,
                            ag_transform_point(t, (ag_vec3){0})};
}
