#include "bsdf/tabulated/lookup.h"

#include "base/simd/gather.h"
#include "bsdf/tabulated/angles.h"

typedef struct coordinates {
    vfloat turns[AG_TABLE_AXIS_COUNT];
} coordinates;

typedef struct interval {
    vuint first;
    vfloat weight; /* Of entry first + 1. Outside [0, 1] beyond the ends of the axis, which extrapolates. */
} interval;

/* The axis has two entries or more. */
static inline interval find_interval(const ag_table_axis *axis, vfloat turns) {
    const vmask all = vmask_of(true); /* The search stays inside the axis whatever it is given. */
    const vfloat degrees = 360.0f * turns;
    const vint bucket = vtruncate(vsqrt(vclamp(turns, 0.0f, 1.0f)) * (float)AG_TABLE_AXIS_BUCKETS);
    vuint first = vgather_uint(axis->guide, (vuint)bucket, all);
    for (uint32_t candidates = axis->span; candidates > 1; candidates -= candidates / 2) {
        const vuint middle = first + candidates / 2;
        first = vselect_uint(vgather(axis->degrees, middle, all) < degrees, middle, first);
    }
    const vvec3 ends = vgather_row(axis->degrees, sizeof(float), first, all).xyz;
    const vfloat low = ends.x, high = ends.y;
    return (interval){first, vkeep(high - low > 1e-9f, (degrees - low) / (high - low))};
}

typedef struct cell { /* Of the grid, along the axes that have more than one entry. */
    vuint origin;
    vfloat weights[AG_TABLE_AXIS_COUNT];
    size_t strides[AG_TABLE_AXIS_COUNT];
    int axis_count;
} cell;

/* Interpolates along the cell's first `count` axes. A constant count keeps the corners in registers. */
AG_INLINE vrgb blend_corners(const float *values, const cell *around, int count) {
    vrgb waiting[AG_TABLE_AXIS_COUNT + 1]; /* For each axis, the blend on its near side. */
#pragma GCC unroll 16
    for (int corner = 0; corner < 1 << count; corner++) {
        const float *first = values;
#pragma GCC unroll 4
        for (int axis = 0; axis < count; axis++)
            first += corner >> axis & 1 ? around->strides[axis] : 0;
        vrgb color = vgather_row(first, sizeof(float), around->origin, vmask_of(true)).xyz;
        const int finished = __builtin_ctz(~(unsigned)corner);
#pragma GCC unroll 4
        for (int axis = 0; axis < finished; axis++)
            color = v3_lerp(waiting[axis], color, around->weights[axis]);
        waiting[finished] = color;
    }
    return waiting[count];
}

static vrgb interpolate(const ag_table_block *block, const coordinates *at, vmask active) {
    cell around;
    around.origin = vuint_of(0);
    around.axis_count = 0;
    for (uint32_t axis = 0, stride = block->channels; axis < AG_TABLE_AXIS_COUNT;
         stride *= block->axes[axis++].count) {
        if (block->axes[axis].count == 1)
            continue;
        const interval found = find_interval(&block->axes[axis], at->turns[axis]);
        around.origin += found.first * stride & (vuint)active;
        around.weights[around.axis_count] = found.weight;
        around.strides[around.axis_count++] = stride;
    }
    const vrgb blend = around.axis_count == 3 ? blend_corners(block->values, &around, 3) /* The usual case. */
                                              : blend_corners(block->values, &around, around.axis_count);
    const vrgb color = block->channels == 1 ? v3_all(blend.x) : blend;
    /* The upper bound is far above any real table, and keeps wild extrapolation finite. */
    return v3_keep(active, (vrgb){vclamp(color.x, 0.0f, 1e15f), vclamp(color.y, 0.0f, 1e15f),
                                  vclamp(color.z, 0.0f, 1e15f)});
}

static coordinates light_coordinates(vvec3 light) {
    return (coordinates){{ag_polar_turns(light), ag_azimuth_turns(light)}};
}

/* The polar angle of the direction that axes 2 and 3 are centred on. */
static vfloat centre_turns(const ag_table_block *block, vfloat light_turns) {
    if (!block->offsets)
        return light_turns;
    vfloat offset = vfloat_of(block->offsets[0]);
    if (block->axes[0].count > 1) {
        const interval found = find_interval(&block->axes[0], light_turns);
        offset = vlerp(vgather(block->offsets, found.first, vmask_of(true)),
                       vgather(block->offsets + 1, found.first, vmask_of(true)), found.weight);
    }
    return vclamp(light_turns + offset / 360.0f, 0.0f, 0.25f);
}

/* An isotropic table measures the viewer's azimuth from the light's. */
static vfloat viewer_azimuth(const ag_table_block *block, vvec3 viewer, vfloat light_azimuth) {
    const vfloat azimuth = ag_azimuth_turns(viewer);
    return ag_table_block_is_isotropic(block) ? ag_wrap_turns(azimuth - light_azimuth) : azimuth;
}

static coordinates spherical_coordinates(const ag_table_block *block, vvec3 light, vvec3 viewer) {
    coordinates at = light_coordinates(light);
    at.turns[2] = ag_polar_turns(viewer);
    at.turns[3] = viewer_azimuth(block, viewer, at.turns[1]);
    return at;
}

static coordinates specular_coordinates(const ag_table_block *block, vvec3 light, vvec3 viewer) {
    coordinates at = light_coordinates(light);
    const vvec2 tilt = block->offsets ? vcos_sin_turns(centre_turns(block, at.turns[0]))
                                      : (vvec2){light.z, v3_radius(light)};
    const vvec3 around_centre = ag_rotate_y(ag_unrotate_z(viewer, ag_heading(light)), tilt);
    at.turns[2] = ag_polar_turns(around_centre);
    at.turns[3] = ag_azimuth_turns(around_centre);
    return at;
}

/* Rusinkiewicz 1998, "A New Change of Variables for Efficient BRDF Representation". */
static coordinates half_difference_coordinates(vvec3 light, vvec3 viewer) {
    const vvec3 half = v3_normalize(v3_add(light, viewer));
    /* Half of light - viewer is the part of `light` across the half vector. Rotating that alone keeps the
     * azimuth precise when the two directions nearly coincide. */
    const vvec3 across = ag_rotate_y(ag_unrotate_z(v3_sub(light, viewer), ag_heading(half)),
                                     (vvec2){half.z, -v3_radius(half)});
    const vvec3 difference = {across.x, across.y, 2.0f * v3_dot(light, half)};
    return (coordinates){{ag_polar_turns(half), ag_azimuth_turns(half), ag_polar_turns(difference),
                          ag_azimuth_turns(difference)}};
}

/* The hemisphere is a unit disc whose radius is the polar angle. The circle with axis 2 at `size` x 90
 * degrees has the radius `size`, and its middle lies at (1 - size) x centre. */
static coordinates distorted_coordinates(const ag_table_block *block, vvec3 light, vvec3 viewer) {
    coordinates at = light_coordinates(light);
    const vfloat reach = vat_most(4.0f * centre_turns(block, at.turns[0]), 0.999999f);
    const vfloat radius = 4.0f * ag_polar_turns(viewer);
    const vvec2 towards_light = ag_heading(light), towards_viewer = ag_heading(viewer);
    const vvec3 centre = {-reach * towards_light.x, -reach * towards_light.y, {0}};
    const vvec3 offset = v3_sub((vvec3){radius * towards_viewer.x, radius * towards_viewer.y, {0}}, centre);

    /* The positive root of a size^2 - 2 b size - c, in the form that does not cancel. */
    const vfloat a = (1.0f - reach) * (1.0f + reach), b = v3_dot(offset, centre), c = v3_dot(offset, offset);
    const vfloat root = vsqrt(b * b + a * c);
    const vfloat size = vselect(b < 0.0f, c / (root - b), (b + root) / a);
    at.turns[2] = 0.25f * size;
    at.turns[3] = viewer_azimuth(block, v3_add_scaled(offset, centre, size), at.turns[1]);
    return at;
}

static coordinates coordinates_of(const ag_table_block *block, vvec3 light, vvec3 viewer) {
    switch (block->coordinates) {
    case AG_TABLE_SPECULAR:
        return specular_coordinates(block, light, viewer);
    case AG_TABLE_HALF_DIFFERENCE:
        return half_difference_coordinates(light, viewer);
    case AG_TABLE_DISTORTED:
        return distorted_coordinates(block, light, viewer);
    case AG_TABLE_SPHERICAL:
        break;
    }
    return spherical_coordinates(block, light, viewer);
}

/* Brings axis 3 into the range that a reduced table stores. */
static vfloat fold(const ag_table_block *block, vfloat turns) {
    const float period = block->reciprocal ? 0.5f : 1.0f;
    const vfloat within = vselect(turns > period, turns - period, turns);
    return block->bilateral ? vmin(within, period - within) : within;
}

vrgb ag_table_lookup(const ag_table_block *block, const vvec3 *light, const vvec3 *viewer, vmask active) {
    coordinates at = coordinates_of(block, v3_upward(*light), v3_upward(*viewer));
    at.turns[3] = fold(block, at.turns[3]);
    return interpolate(block, &at, active);
}

vrgb ag_table_lookup_specular(const ag_table_block *block, const vvec3 *light, vmask active) {
    const coordinates at = light_coordinates(v3_upward(*light));
    return interpolate(block, &at, active);
}
