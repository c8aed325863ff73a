#include "lights/selection/tree_bounds.h"

#include <float.h>

#define ROUNDING 0x1p-20f /* Bounds grow by this fraction, to cover the error of evaluating them. */
#define SPREAD 0.35f      /* Of the box's radius: closer than this, the estimate stops growing. */

typedef struct profile {
    ag_vec3 axis;
    float bias, slack;
} profile;

/* The antiderivative of clamp(x, 0, 1). */
static double ramp_integral(double x) {
    return x > 1.0 ? x - 0.5 : 0.5 * fmax(x, 0.0) * x;
}

static double profile_solid_angle(profile shape) {
    const double slope = fmax(ag_length(shape.axis), 1e-6);
    return 2.0 * AG_PI * (ramp_integral(shape.bias + slope) - ramp_integral(shape.bias - slope)) / slope;
}

/* Widens the profile around `centre` to hold a source's. With d = p - centre and e = centre - anchor, the
 * source's axis' . (d + e) + bias' |d + e| is at most axis . d + (bias' + |axis' - axis|) |d| + axis' . e +
 * |bias'| |e|, by the triangle inequality. */
static void profile_include(profile *shape, ag_vec3 centre, const ag_source_bound *source) {
    const ag_vec3 shift = ag_sub(centre, source->anchor);
    const float rounding = ROUNDING * ag_length(source->axis);
    const float slack = ag_dot(source->axis, shift) + (fabsf(source->bias) + rounding) * ag_length(shift);
    shape->bias = ag_max(shape->bias, source->bias + ag_length(ag_sub(source->axis, shape->axis)) + rounding);
    shape->slack = ag_max(shape->slack, slack);
}

static void set_vector(float field[3][AG_TREE_WIDTH], uint32_t child, ag_vec3 value) {
    field[0][child] = value.x;
    field[1][child] = value.y;
    field[2][child] = value.z;
}

/* Half the sides of the smallest box around `centre` that holds `box`. The two centres differ by rounding. */
static ag_vec3 extent_around(ag_vec3 centre, ag_box box) {
    const ag_vec3 down = ag_sub(centre, box.low), up = ag_sub(box.high, centre);
    const ag_vec3 extent = {ag_max(down.x, up.x), ag_max(down.y, up.y), ag_max(down.z, up.z)};
    return ag_scale(extent, 1.0f + ROUNDING);
}

void ag_tree_bound_child(ag_tree_node *node, uint32_t child, const ag_source_bound *bounds,
                         const uint32_t *members, uint32_t member_count) {
    ag_box box = ag_box_empty(), axes = ag_box_empty();
    double flux = 0.0;
    for (uint32_t i = 0; i < member_count; i++) {
        const ag_source_bound *source = &bounds[members[i]];
        box = ag_box_union(box, source->box);
        axes = ag_box_include(axes, source->axis);
        flux += source->flux;
        node->intersectable |= (uint32_t)source->is_intersectable << child;
    }

    const ag_vec3 centre = ag_box_centre(box), extent = extent_around(centre, box);
    profile shape = {ag_box_centre(axes), -INFINITY, -INFINITY};
    float range = 0.0f;
    for (uint32_t i = 0; i < member_count; i++) {
        const ag_source_bound *source = &bounds[members[i]];
        profile_include(&shape, centre, source);
        range = ag_max(range, source->range + ag_length(ag_sub(centre, source->anchor)));
    }

    const float spread = SPREAD * ag_length(extent);
    set_vector(node->centre, child, centre);
    set_vector(node->extent, child, extent);
    set_vector(node->axis, child, shape.axis);
    node->bias[child] = shape.bias;
    node->slack[child] = shape.slack;
    node->intensity[child] = (float)fmin(flux / profile_solid_angle(shape), FLT_MAX);
    node->spread_squared[child] = spread * spread;
    node->range[child] = range * (1.0f + ROUNDING);
}
