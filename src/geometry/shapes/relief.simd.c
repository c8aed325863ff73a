#include "geometry/shapes/relief.h"

#include "image/texture/formula.h"
#include "scene/paint.h"

static const float LEAST_RESOLUTION = 512.0f; /* A coarser picture keeps the creases between its texels. */

AG_INLINE vvec3 flattened(vvec3 a, vvec3 normal) {
    return v3_add_scaled(a, normal, -v3_dot(a, normal));
}

/* The frame is right-handed even where the texture is mirrored. */
static vvec3 mapped_normal(const ag_texture *normals, const ag_surface *surface, vmask active) {
    const vvec3 z = surface->shading_normal;
    const vvec3 x =
        v3_normalize(flattened(v3_scale(surface->tangent, 1.0f / v3_max(v3_abs(surface->tangent))), z));
    const vframe frame = {x, v3_cross(z, x), z};
    const vrgb texels = ag_texture_at(normals, surface, active);
    return vframe_to_world(&frame, v3_sub(v3_add(texels, texels), v3_one()));
}

/* A quarter of a texel, unless rounding would swamp that. */
AG_INLINE vfloat step_of(const ag_texture *heights, vfloat coordinate, vvec3 position, vvec3 direction) {
    const float frequency = heights->formula ? heights->formula->frequency : 0.0f;
    vfloat step = vfloat_of(0.25f / ag_max(ag_texture_resolution(heights), LEAST_RESOLUTION));
    if (frequency > 0.0f)
        step = vmax(vmin(step * v3_length(direction), vfloat_of(0.25f / frequency)),
                    0x1p-17f * v3_max(v3_abs(position))) /
               v3_length(direction);
    return vmax(step, 0x1p-19f * vabs(coordinate));
}

/* Blinn, "Simulation of Wrinkled Surfaces", 1978: with slopes h_u and h_v of the height, the normal is
 * (P_u + h_u n) x (P_v + h_v n). It is returned over (P_u x P_v) . n. */
static vvec3 bumped_normal(const ag_relief *relief, const ag_chart *chart, const ag_surface *surface,
                           vmask active) {
    const vvec3 n = surface->shading_normal, by_u = flattened(chart->by_u, n);
    const vvec3 by_v = v3_select(chart->smooth_triangles & vmask_of(relief->has_square_frame),
                                 v3_cross(n, by_u), flattened(chart->by_v, n));
    const vfloat du = step_of(relief->heights, surface->uv.x, surface->position, by_u);
    const vfloat dv = step_of(relief->heights, surface->uv.y, surface->position, by_v);
    const ag_texture_point here = {surface->uv, surface->second_uv, surface->position, surface->normal};
    ag_texture_point east = here, north = here;
    east.uv.x += du, east.second_uv.x += du, east.position = v3_add_scaled(here.position, by_u, du);
    north.uv.y += dv, north.second_uv.y += dv, north.position = v3_add_scaled(here.position, by_v, dv);
    const vfloat height = ag_formula_lookup(relief->heights, &here, active).x;
    const vfloat slope_u = (ag_formula_lookup(relief->heights, &east, active).x - height) / du;
    const vfloat slope_v = (ag_formula_lookup(relief->heights, &north, active).x - height) / dv;
    const vvec3 tilt = v3_cross(n, v3_sub(v3_scale(by_v, slope_u), v3_scale(by_u, slope_v)));
    return v3_add_scaled(n, tilt, 1.0f / v3_dot(v3_cross(by_u, by_v), n));
}

void ag_apply_relief(const ag_material *materials, const ag_chart *chart, ag_surface *surface) {
    for (vmask left = chart->faces; vany(left);) {
        uint32_t index = 0;
        const vmask same = ag_take_material(surface, &left, &index);
        if (!ag_material_has_relief(&materials[index]))
            continue;
        const ag_relief *relief = &materials[index].relief;
        const vvec3 tilted = relief->normals ? mapped_normal(relief->normals, surface, same)
                                             : bumped_normal(relief, chart, surface, same);
        const vfloat length = v3_length(tilted), cosine = v3_dot(tilted, surface->normal) / length;
        surface->shading_normal =
            v3_select(same & (length > 1e-6f) & (vabs(cosine) > 1e-6f),
                      v3_mul_sign(v3_scale(tilted, 1.0f / length), cosine), surface->shading_normal);
    }
}
