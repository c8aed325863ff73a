#include "integrators/medium.h"

#include "geometry/trace.h"
#include "scene/opacity.h"

enum { MAX_CROSSINGS = 256 }; /* The rest of a segment that has more lies in the last medium found. */

/* Returns the lanes that meet a surface which parts media, and names the medium before it. */
static vmask next_parting(const ag_world *world, const ag_rays *rays, vmask active, vfloat *distance,
                          vuint *before) {
    ag_surface surface;
    const vmask met = ag_geometry_next_parting(world->geometry, rays, active, distance, &surface);
    if (vany(met))
        *before = vselect_uint(met, ag_medium_towards(&surface, v3_negate(rays->direction)), *before);
    return met;
}

/* The lanes whose medium was named by a surface that parts media, and so is sure. */
static vmask are_named(const ag_world *world, vuint medium, vmask active) {
    vmask named = {0};
    AG_FOR_EACH_LANE (lane, active & (medium != AG_NO_MEDIUM))
        named[lane] = ag_parts_media(&world->description->materials[medium[lane] >> 1]) ? -1 : 0;
    return named;
}

/* For segments that cross nothing. The way to a border is sure to meet a surface that knows the medium. */
static void find_medium_around(const ag_world *world, const ag_rays *segment, vmask active, vuint *medium) {
    const vvec3 middle = v3_add_scaled(segment->origin, segment->direction,
                                       vkeep(vis_finite(segment->far), 0.5f * segment->far));
    const ag_rays probe = ag_rays_from(middle, v3_normalize(v3_sub(v3_of(world->border), middle)));
    vfloat distance;
    next_parting(world, &probe, active, &distance, medium);
}

vrgb ag_absorb_across_borders(const ag_world *world, vrgb light, vuint medium, ag_rays segment,
                              vmask active) {
    vmask is_known = are_named(world, medium, active), going = active;
    vfloat reached = vfloat_of(0.0f);
    for (int i = 0; i < MAX_CROSSINGS && vany(going); i++) {
        vfloat distance;
        vuint before = medium;
        going = next_parting(world, &segment, going, &distance, &before);
        light = ag_absorb(world, light, vselect_uint(is_known, medium, before), distance - reached, going);
        medium = vselect_uint(going, before ^ 1u, medium);
        is_known |= going;
        reached = vselect(going, distance, reached);
        segment.near = reached + 0x1p-19f * (reached + v3_max(v3_abs(segment.origin))) + 1e-30f;
    }
    if (vany(active & ~is_known))
        find_medium_around(world, &segment, active & ~is_known, &medium);
    return ag_absorb(world, light, medium, segment.far - reached, active);
}
