/* Nodes that are posed by a translation, a rotation and a scale, as in Scene'72 and glTF. */
#ifndef AG_FORMATS_POSE_H
#define AG_FORMATS_POSE_H

#include "base/dtransform.h"

typedef struct ag_pose_value { /* x, y, z, and for a rotation w. */
    double at[4];
} ag_pose_value;

static inline double ag_pose_dot(ag_pose_value a, ag_pose_value b) {
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2] + a.at[3] * b.at[3];
}

static inline ag_pose_value ag_pose_mix(ag_pose_value a, double a_weight, ag_pose_value b, double b_weight) {
    for (int i = 0; i < 4; i++)
        a.at[i] = a.at[i] * a_weight + b.at[i] * b_weight;
    return a;
}

/* Along the arc about the origin. Ends that are not about equally far from it, or are in line with it, have
 * no such arc and are joined by a line. */
ag_pose_value ag_pose_slerp(ag_pose_value from, ag_pose_value to, double t);

/* T R S, for a unit quaternion. A scale of zero on one axis leaves it invertible. */
ag_dtransform ag_pose_transform(ag_pose_value translation, ag_pose_value rotation, ag_pose_value scale);

/* A transform without its scale and shear, which keeps its z axis and its handedness. */
typedef struct ag_rigid_frame {
    ag_vec3 x, y, z, origin;
} ag_rigid_frame;

ag_rigid_frame ag_rigid_frame_of(const ag_transform *t);

#endif
