/* Points and vectors in double precision, as files state them. Rendering uses floats. */
#ifndef AG_BASE_DVEC_H
#define AG_BASE_DVEC_H

#include "base/vec.h"

typedef struct ag_dvec3 {
    double x, y, z;
} ag_dvec3;

static inline ag_dvec3 ag_widen(ag_vec3 a) {
    return (ag_dvec3){a.x, a.y, a.z};
}
static inline ag_vec3 ag_narrow(ag_dvec3 a) {
    return (ag_vec3){(float)a.x, (float)a.y, (float)a.z};
}

static inline ag_dvec3 ag_dadd(ag_dvec3 a, ag_dvec3 b) {
    return (ag_dvec3){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline ag_dvec3 ag_dsub(ag_dvec3 a, ag_dvec3 b) {
    return (ag_dvec3){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline ag_dvec3 ag_dscale(ag_dvec3 a, double s) {
    return (ag_dvec3){a.x * s, a.y * s, a.z * s};
}
static inline ag_dvec3 ag_dabs(ag_dvec3 a) {
    return (ag_dvec3){fabs(a.x), fabs(a.y), fabs(a.z)};
}
static inline double ag_ddot(ag_dvec3 a, ag_dvec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline ag_dvec3 ag_dcross(ag_dvec3 a, ag_dvec3 b) {
    return (ag_dvec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline double ag_dlength(ag_dvec3 a) {
    return sqrt(ag_ddot(a, a));
}

#endif
