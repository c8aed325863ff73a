#include "integrators/pixel_filter.h"

#include "base/simd/gather.h"
#include "base/simd/lane_math.h"

enum { RADIUS = 2 }; /* In pixels; no filter reaches further. */

/* The Gaussian has a deviation of half a pixel. The Blackman-Harris window (Harris 1978, four terms) is three
 * pixels wide. */
static vfloat shape_of(ag_pixel_filter kind, vfloat x) {
    if (kind == AG_PIXEL_FILTER_GAUSSIAN)
        return vkeep(vabs(x) < (float)RADIUS, vexp(-2.0f * x * x));
    const vfloat turns = x / 3.0f;
    return vkeep(vabs(x) < 1.5f, 0.35875f + 0.48829f * vcos_sin_turns(turns).x +
                                     0.14128f * vcos_sin_turns(2.0f * turns).x +
                                     0.01168f * vcos_sin_turns(3.0f * turns).x);
}

void ag_filter_tabulate(ag_filter_table *table, ag_pixel_filter kind) {
    enum { STEPS = 2048 };
    table->kind = kind;
    if (kind == AG_PIXEL_FILTER_BOX)
        return;
    const float radius = kind == AG_PIXEL_FILTER_GAUSSIAN ? (float)RADIUS : 1.5f,
                step = 2.0f * radius / STEPS;
    double below[STEPS + 1] = {0.0};
    for (int i = 0; i < STEPS; i++)
        below[i + 1] = below[i] + shape_of(kind, vfloat_of(((float)i + 0.5f) * step - radius))[0] * step;
    table->scale = (float)(1.0 / below[STEPS]);
    for (int quantile = 0, i = 0; quantile <= AG_FILTER_QUANTILES; quantile++) {
        const double mass = below[STEPS] * quantile / AG_FILTER_QUANTILES;
        while (i < STEPS - 1 && below[i + 1] < mass)
            i++;
        table->quantiles[quantile] =
            (float)(i + (mass - below[i]) / (below[i + 1] - below[i])) * step - radius;
    }
}

vfloat ag_filter_position(const ag_filter_table *table, vfloat u) {
    if (table->kind == AG_PIXEL_FILTER_BOX)
        return u;
    const vfloat scaled = u * (float)AG_FILTER_QUANTILES;
    const vint index = vtruncate(scaled);
    return 0.5f + vlerp(vgather(table->quantiles, (vuint)index, vmask_of(true)),
                        vgather(table->quantiles + 1, (vuint)index, vmask_of(true)),
                        scaled - vto_float(index));
}

vfloat ag_filter_pixel(const ag_filter_table *table, vfloat film, vfloat u, vfloat *weight) {
    if (table->kind == AG_PIXEL_FILTER_BOX)
        return vfloor(film);
    const vfloat first = vfloor(film + 0.5f) - (float)RADIUS;
    vfloat running[2 * RADIUS], total = {0};
    for (int i = 0; i < 2 * RADIUS; i++)
        running[i] = total += shape_of(table->kind, film - first - ((float)i + 0.5f));
    vfloat pixel = first;
    for (int i = 0; i < 2 * RADIUS - 1; i++)
        pixel += vkeep(u * total >= running[i], vfloat_of(1.0f));
    *weight *= total * table->scale;
    return pixel;
}
