#include "bsdf/tabulated/peak.h"

#include "bsdf/tabulated/chart.h"

/* A point is a direction's x and y, in a frame whose +x leads to the mirror direction. */
typedef struct candidate {
    ag_vec2 point;
    float f, f_cosine;
} candidate;

static void try_points(const ag_table_probe *probe, vvec2 points, candidate *best) {
    const vvec3 turned = {-points.x, -points.y, vsafe_sqrt(1.0f - vsquare(points.x) - vsquare(points.y))};
    const vfloat f = v3_mean(ag_table_probe_f(probe, ag_rotate_z(turned, ag_heading(probe->given))));
    const vfloat f_cosine = f * turned.z;
    for (int lane = 0; lane < AG_LANES; lane++)
        if (f_cosine[lane] > best->f_cosine)
            *best = (candidate){{points.x[lane], points.y[lane]}, f[lane], f_cosine[lane]};
}

/* Evenly around the circle. */
static vvec2 compass(void) {
    return vcos_sin_turns(vto_float(vlane_index()) / AG_LANES);
}

static void climb(const ag_table_probe *probe, candidate *best) {
    enum { MAX_MOVES = 96 };
    const vvec2 ways = compass();
    float step = 0.125f;
    for (int move = 0; move < MAX_MOVES && step > 1e-5f; move++) {
        const candidate before = *best;
        try_points(probe, (vvec2){before.point.x + step * ways.x, before.point.y + step * ways.y}, best);
        if (!(best->f_cosine > before.f_cosine))
            step *= 0.5f;
    }
}

/* Mirrored, refracted and retroreflected peaks lie in the plane of incidence, so that is searched whole. */
ag_vec2 ag_table_peak_shift(const ag_table_probe *probe) {
    const int steps = ag_table_block_is_isotropic(probe->block) ? 1024 : 128;
    const float mirror_x = v3_radius(probe->given)[0];
    candidate best = {.point = {mirror_x, 0.0f}};
    try_points(probe, (vvec2){vfloat_of(mirror_x), {0}}, &best);
    const float mirror_f = best.f;
    for (int step = 0; step < steps; step += AG_LANES) {
        const vfloat turns = 0.5f * (vto_float(step + vlane_index()) + 0.5f) / (float)steps;
        try_points(probe, (vvec2){vcos_sin_turns(turns).x, {0}}, &best);
    }
    climb(probe, &best);
    return best.f > 2.0f * mirror_f ? (ag_vec2){best.point.x - mirror_x, best.point.y} : (ag_vec2){0};
}

float ag_table_peak_width(const ag_table_probe *probe, ag_vec2 shift, float widest) {
    enum { DOUBLINGS = 24 };
    const vvec2 heading = ag_heading(probe->given), ways = compass();
    const vvec3 pivot =
        ag_chart_pivot(probe->given, heading, (vvec2){vfloat_of(shift.x), vfloat_of(shift.y)});
    const vfloat top = v3_mean(ag_table_probe_f(probe, (vvec3){-pivot.x, -pivot.y, pivot.z}));
    for (int doubling = -DOUBLINGS; doubling < 0; doubling++) {
        const float drop = ldexpf(widest, doubling), sine = sqrtf(drop * (2.0f - drop));
        const vvec3 half =
            ag_rotate_z((vvec3){sine * ways.x, sine * ways.y, vfloat_of(1.0f - drop)}, heading);
        const vvec3 next = v3_sub(v3_scale(half, 2.0f * v3_dot(half, pivot)), pivot);
        if (vany((next.z > 0.0f) & (v3_mean(ag_table_probe_f(probe, next)) < 0.5f * top)))
            return drop;
    }
    return widest;
}
