/* A map between the unit square and the upper hemisphere that holds a table's peak still.
 *
 * A direction is described by the half vector between it and a pivot. The pivot is the mirror image of the
 * peak, so the peak's half vector is the normal wherever the peak lies; for a reflecting microfacet lobe the
 * pivot is the given direction, and the half vector is the facet's. x is logarithmic in 1 - half.z, which
 * resolves a sharp core and a wide tail alike, and y is the half vector's azimuth. */
#ifndef AG_BSDF_TABULATED_CHART_H
#define AG_BSDF_TABULATED_CHART_H

#include "bsdf/tabulated/angles.h"

typedef struct ag_table_chart {
    vvec3 pivot;
    vvec2 heading; /* Of y = 0. */
    float core;    /* Below this 1 - half.z, x is about linear. */
    float span;    /* log(1 + 1 / core) */
} ag_table_chart;

typedef struct ag_chart_point {
    vvec2 square;
    vvec3 direction;    /* The square is larger than the hemisphere: z may be negative. */
    vfloat solid_angle; /* Per unit area of the square. */
} ag_chart_point;

/* `given` moved by `shift` in the surface's plane, with x along `heading`. No shift keeps z precise. */
static inline vvec3 ag_chart_pivot(vvec3 given, vvec2 heading, vvec2 shift) {
    const vvec3 step = ag_rotate_z((vvec3){shift.x, shift.y, {0}}, heading);
    const vfloat z_squared = given.z * given.z - 2.0f * v3_dot(given, step) - v3_dot(step, step);
    return v3_normalize((vvec3){given.x + step.x, given.y + step.y, vsqrt(vat_least(z_squared, 1e-12f))});
}

AG_INLINE vfloat ag_chart_solid_angle(const ag_table_chart *chart, vvec3 half, vfloat drop) {
    return 4.0f * v3_dot(half, chart->pivot) * (drop + chart->core) * (2.0f * AG_PI * chart->span);
}

static inline ag_chart_point ag_chart_from_square(const ag_table_chart *chart, vvec2 square) {
    const vfloat drop = vclamp(chart->core * (vexp(square.x * chart->span) - 1.0f), 0.0f, 1.0f);
    const vfloat sine = vsqrt(drop * (2.0f - drop));
    const vvec2 turn = vcos_sin_turns(square.y);
    const vvec3 half = ag_rotate_z((vvec3){sine * turn.x, sine * turn.y, 1.0f - drop}, chart->heading);
    const vvec3 direction = v3_sub(v3_scale(half, 2.0f * v3_dot(half, chart->pivot)), chart->pivot);
    return (ag_chart_point){square, direction, ag_chart_solid_angle(chart, half, drop)};
}

static inline ag_chart_point ag_chart_from_direction(const ag_table_chart *chart, vvec3 direction) {
    const vvec3 half = v3_normalize(v3_add(direction, chart->pivot));
    const vfloat drop = (half.x * half.x + half.y * half.y) / (1.0f + half.z);
    const vvec2 square = {vlog(1.0f + drop / chart->core) / chart->span,
                          ag_azimuth_turns(ag_unrotate_z(half, chart->heading))};
    return (ag_chart_point){square, direction, ag_chart_solid_angle(chart, half, drop)};
}

#endif
