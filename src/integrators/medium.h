/* Absorption. A surface alone decides what lies on its two sides, so the two ends of a segment may disagree.
 * The end nearer the camera decides, whichever way the path is traced; for a camera ray, the surface that it
 * meets does.
 *
 * In a scene of borders.h, a surface whose two media absorb alike decides nothing. The medium changes where a
 * segment crosses any other, and is that of the space around it if it crosses none. */
#ifndef AG_INTEGRATORS_MEDIUM_H
#define AG_INTEGRATORS_MEDIUM_H

#include "base/simd/gather.h"
#include "base/simd/lane_math.h"
#include "integrators/world.h"
#include "scene/rays.h"
#include "scene/surface.h"

#define AG_NO_MEDIUM UINT32_MAX

/* Names the medium on the side of the surface that `direction` points to. */
AG_INLINE vuint ag_medium_towards(const ag_surface *surface, vvec3 direction) {
    return surface->material * 2u + ((vuint)v3_dot(surface->normal, direction) >> 31);
}

AG_INLINE vfloat ag_transmittance(vfloat absorption, vfloat distance) {
    return vexp(-vkeep(absorption > 0.0f, absorption * distance));
}

/* What is left of `light` after `distance`, which may be INFINITY, in one medium. */
AG_INLINE vrgb ag_absorb(const ag_world *world, vrgb light, vuint medium, vfloat distance, vmask active) {
    if (!world->absorbs)
        return light;
    _Static_assert(offsetof(ag_material, inside) == offsetof(ag_material, outside) + sizeof(ag_medium) &&
                       sizeof(ag_material) % 4 == 0,
                   "a material's two media are adjacent rows");
    active &= medium != AG_NO_MEDIUM;
    const vuint word = (medium >> 1) * (uint32_t)(sizeof(ag_material) / 4) + (medium & 1u) * 4u;
    const vrow row = vgather_row(&world->description->materials->outside, 4, word, active);
    const vrgb left = {ag_transmittance(row.xyz.y, distance), ag_transmittance(row.xyz.z, distance),
                       ag_transmittance(row.w, distance)};
    return v3_select(active, v3_mul(light, left), light);
}

vrgb ag_absorb_across_borders(const ag_world *world, vrgb light, vuint medium, ag_rays segment, vmask active);

/* The same for a segment, from the end that named the medium or from the camera. */
AG_INLINE vrgb ag_absorb_along(const ag_world *world, vrgb light, vuint medium, vvec3 origin, vvec3 direction,
                               vfloat distance, vmask active) {
    if (world->has_borders)
        return ag_absorb_across_borders(world, light, medium,
                                        (ag_rays){origin, direction, vfloat_of(0.0f), distance}, active);
    return ag_absorb(world, light, medium, distance, active);
}

#endif
