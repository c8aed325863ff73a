#include "integrators/pixel_filter.h"

#include "base/simd/gather.h"
#include "base/simd/lane_math.h"

enum { STEPS = 2048 }; /* Of the sums that integrate a filter. */

/* Harris 1978, with four terms. */
AG_INLINE vfloat blackman_harris(vfloat turns) {
    return 0.35875f + 0.48829f * vcos_sin_turns(turns).x + 0.14128f * vcos_sin_turns(2.0f * turns).x +
           0.01168f * vcos_sin_turns(3.0f * turns).x;
}

/* Mitchell and Netravali 1988, "Reconstruction Filters in Computer Graphics", eq. 8, for x from 0 to 2. */
AG_INLINE vfloat mitchell(vfloat x, float b, float c) {
    const vfloat inner = ((12 - 9 * b - 6 * c) * x + (12 * b + 6 * c - 18)) * x * x + (6 - 2 * b);
    return vselect(x < 1.0f, inner, vsquare(2.0f - x) * ((2 * b + 6 * c) - (b + 6 * c) * x));
}

AG_INLINE vfloat sinc(vfloat x) {
    return vselect(x < 1e-4f, vfloat_of(1.0f), vcos_sin_turns(0.5f * x).y / (AG_PI * x));
}

static vfloat shape_of(const ag_pixel_filter *filter, int axis, vfloat x) {
    const float radius = filter->radii[axis], *shape = filter->shape;
    const vmask within = vabs(x) < radius;
    switch (filter->kind) {
    case AG_FILTER_GAUSSIAN:
        return vkeep(within, vexp(-2.0f * x * x));
    case AG_FILTER_BLACKMAN_HARRIS:
        return vkeep(within, blackman_harris(x / 3.0f));
    case AG_FILTER_TRIANGLE:
        return vkeep(within, radius - vabs(x));
    case AG_FILTER_MITCHELL:
        return vkeep(within, mitchell(vabs(x) * (2.0f / radius), shape[0], shape[1]));
    case AG_FILTER_LOWERED_GAUSSIAN:
        return vat_least(
            vexp(-0.5f * vsquare(x / shape[0])) - vexp(-0.5f * vsquare(vfloat_of(radius) / shape[0])), 0.0f);
    case AG_FILTER_LANCZOS:
        return vkeep(within, sinc(vabs(x)) * sinc(vabs(x) / shape[0]));
    default:
        return vkeep(within, vfloat_of(1.0f));
    }
}

/* Fills in the quantiles of the part that has this sign, and returns the size of its integral. */
static double tabulate_part(const ag_pixel_filter *filter, int axis, float sign, float *quantiles) {
    const float radius = filter->radii[axis], step = 2.0f * radius / STEPS;
    double below[STEPS + 1] = {0.0};
    for (int i = 0; i < STEPS; i++) {
        const float value = sign * shape_of(filter, axis, vfloat_of(((float)i + 0.5f) * step - radius))[0];
        below[i + 1] = below[i] + ag_max(value, 0.0f) * step;
    }
    for (int quantile = 0, i = 0; quantile <= AG_FILTER_QUANTILES; quantile++) {
        const double mass = below[STEPS] * quantile / AG_FILTER_QUANTILES;
        while (i < STEPS - 1 && (below[i + 1] < mass || below[i + 1] == 0.0))
            i++;
        const double part = below[i + 1] > below[i] ? (mass - below[i]) / (below[i + 1] - below[i]) : 0.0;
        quantiles[quantile] = (float)(i + part) * step - radius;
    }
    return below[STEPS];
}

/* With p and n for the two parts along an axis, the filter is (px - nx) (py - ny). So its positive part is
 * px py + nx ny, and its negative part px ny + nx py. */
void ag_filter_tabulate(ag_filter_table *table, const ag_pixel_filter *filter, bool drops_negative_part) {
    table->filter = *filter;
    table->negative_mass = table->dropped_mass = 0.0f;
    if (filter->kind == AG_FILTER_BOX)
        return;
    for (int i = 0; i < 2; i++) {
        ag_filter_axis *axis = &table->axes[i];
        const double positive = tabulate_part(filter, i, 1.0f, axis->quantiles[0]);
        const double negative = tabulate_part(filter, i, -1.0f, axis->quantiles[1]);
        axis->scale = (float)(1.0 / (positive - negative));
        axis->negative_mass = (float)(negative / (positive - negative));
    }
    const float x = table->axes[0].negative_mass, y = table->axes[1].negative_mass;
    *(drops_negative_part ? &table->dropped_mass : &table->negative_mass) = (1.0f + x) * y + x * (1.0f + y);
}

AG_INLINE vfloat position_along(const ag_filter_axis *axis, vmask is_negative, vfloat u) {
    const vfloat scaled = u * (float)AG_FILTER_QUANTILES;
    const vint index = vtruncate(scaled);
    const vuint entry = (vuint)(index + (is_negative & (AG_FILTER_QUANTILES + 1)));
    const float *quantiles = (const float *)axis->quantiles;
    return 0.5f + vlerp(vgather(quantiles, entry, vmask_of(true)),
                        vgather(quantiles + 1, entry, vmask_of(true)), scaled - vto_float(index));
}

vvec2 ag_filter_position(const ag_filter_table *table, bool in_negative_part, vvec2 u) {
    if (table->filter.kind == AG_FILTER_BOX)
        return u;
    vmask x_is_negative = vmask_of(false);
    const float x = table->axes[0].negative_mass, y = table->axes[1].negative_mass;
    if (x > 0.0f) {
        const float mass = table->negative_mass + table->dropped_mass;
        const float share = in_negative_part ? x * (1.0f + y) / mass : x * y / (1.0f + mass);
        x_is_negative = u.x < share;
        u.x = vat_most(vselect(x_is_negative, u.x / share, (u.x - share) / (1.0f - share)), AG_BELOW_ONE);
    }
    return (vvec2){position_along(&table->axes[0], x_is_negative, u.x),
                   position_along(&table->axes[1], x_is_negative ^ vmask_of(in_negative_part), u.y)};
}

vfloat ag_filter_pixel(const ag_filter_table *table, int axis, vfloat film, vfloat u, vfloat *factor) {
    *factor = vfloat_of(1.0f);
    if (table->filter.kind == AG_FILTER_BOX)
        return vfloor(film);
    const int reach = (int)ceilf(table->filter.radii[axis]);
    const vfloat first = vfloor(film + 0.5f) - (float)reach;
    vfloat values[2 * AG_MAX_FILTER_RADIUS], total = {0};
    for (int i = 0; i < 2 * reach; i++) {
        values[i] = shape_of(&table->filter, axis, film - first - ((float)i + 0.5f));
        total += vabs(values[i]);
    }
    vfloat pixel = first, below = {0}, chosen = {0};
    for (int i = 0; i < 2 * reach; i++) {
        const vmask reached = u * total >= below;
        pixel = vselect(reached, first + (float)i, pixel);
        chosen = vselect(reached, values[i], chosen);
        below += vabs(values[i]);
    }
    *factor = vcopy_sign(total * table->axes[axis].scale, chosen);
    return pixel;
}
