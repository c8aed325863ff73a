#include "lights/flat.h"

#include <float.h>

/* Within this many diagonals of its box, sampling a shape by solid angle repays its cost. */
#define NEAR_DIAGONALS 2.5f

enum { PROBES_PER_SIDE = 4 };

static float mean_brightness(const ag_material *material, const ag_emitter *emitter) {
    const ag_vec2 *corners = emitter->uvs;
    ag_vec2 probes[PROBES_PER_SIDE * PROBES_PER_SIDE];
    uint32_t count = 0;
    for (int row = 0; row < PROBES_PER_SIDE; row++) {
        for (int column = 0; column < PROBES_PER_SIDE; column++) {
            const float s = ((float)column + 0.4f) / PROBES_PER_SIDE,
                        t = ((float)row + 0.4f) / PROBES_PER_SIDE;
            if (emitter->shape == AG_EMITTER_PARALLELOGRAM || s + t < 1.0f)
                probes[count++] =
                    (ag_vec2){corners[0].x * (1.0f - s - t) + corners[1].x * s + corners[2].x * t,
                              corners[0].y * (1.0f - s - t) + corners[1].y * s + corners[2].y * t};
        }
    }
    return ag_glow_brightness(material, probes, count);
}

/* In double, which makes the products exact: a sliver's are nearly equal. */
static ag_vec3 exact_cross(ag_vec3 a, ag_vec3 b) {
    return (ag_vec3){(float)((double)a.y * b.z - (double)a.z * b.y),
                     (float)((double)a.z * b.x - (double)a.x * b.z),
                     (float)((double)a.x * b.y - (double)a.y * b.x)};
}

static float surface_error(ag_box box, ag_vec3 edge_u, ag_vec3 edge_v, ag_vec3 cross) {
    const vvec3 low = v3_abs(v3_of(box.low)), high = v3_abs(v3_of(box.high));
    const vvec3 magnitude = {vmax(low.x, high.x), vmax(low.y, high.y), vmax(low.z, high.z)};
    const vfloat sliver = ag_sliver_error(v3_of(edge_u), v3_of(edge_v)) / ag_length(cross);
    return ag_surface_error(magnitude, v3_of(ag_normalize(cross)), v3_max(magnitude), sliver)[0];
}

bool ag_flat_prepare(const ag_lights *lights, const ag_emitter *emitter, ag_flat *flat,
                     ag_source_bound *bound) {
    const ag_vec3 *corners = emitter->corners;
    const ag_vec3 edge_u = ag_sub(corners[1], corners[0]), edge_v = ag_sub(corners[2], corners[0]);
    const ag_vec3 cross = exact_cross(edge_u, edge_v), normal = ag_normalize(cross);
    const bool is_triangle = emitter->shape == AG_EMITTER_TRIANGLE;
    const float area = ag_length(cross) * (is_triangle ? 0.5f : 1.0f);
    const float flux =
        AG_PI * area * mean_brightness(&lights->description->materials[emitter->material], emitter);
    if (!(area >= FLT_MIN && flux > 0.0f && flux < INFINITY))
        return false;

    ag_box box = ag_box_include(ag_box_include((ag_box){corners[0], corners[0]}, corners[1]), corners[2]);
    if (!is_triangle)
        box = ag_box_include(box, ag_add(corners[1], edge_v));
    const float near = NEAR_DIAGONALS * ag_box_diagonal(box);
    *flat = (ag_flat){.corner = corners[0],
                      .area = area,
                      .edge_u = edge_u,
                      .error = surface_error(box, edge_u, edge_v, cross),
                      .edge_v = edge_v,
                      .is_triangle = is_triangle ? UINT32_MAX : 0,
                      .normal = normal,
                      .near_squared = near * near,
                      .glow = lights->glows[emitter->material],
                      .uvs = {emitter->uvs[0], emitter->uvs[1], emitter->uvs[2]}};
    *bound =
        (ag_source_bound){.box = box, .anchor = corners[0], .axis = normal, .flux = flux, .reach = INFINITY};
    return true;
}
