/* Whether a ray meets a surface that covers only a part of its area. The random number is a hash of the ray
 * and the primitive, so it depends neither on the order of traversal nor on who asks, and needs no sampler.
 */
#ifndef AG_GEOMETRY_SHAPES_CHANCE_H
#define AG_GEOMETRY_SHAPES_CHANCE_H

#include "base/simd/sampler.h"
#include "geometry/tables.h"
#include "geometry/trace.h"

/* Of 28 bits, which leaves room for flags. */
AG_INLINE vuint ag_ray_key(const ag_rays *rays) {
    const vuint origin =
        vhash(vhash(vhash((vuint)rays->origin.x) + (vuint)rays->origin.y) + (vuint)rays->origin.z);
    return vhash(vhash(vhash(origin + (vuint)rays->direction.x) + (vuint)rays->direction.y) +
                 (vuint)rays->direction.z) >>
           4;
}

/* A curved shape can be met twice, so there the place counts too. */
AG_INLINE vmask ag_meets_by_chance(vuint ray_key, const ag_hits *hits, vfloat coverage) {
    const vuint place = (vhash((vuint)hits->u) + (vuint)hits->v) & (vuint)(hits->group == AG_GROUP_SHAPES);
    return vfraction(vhash(vhash(vhash(vhash(ray_key) + hits->primitive) + hits->placement) + place)) <
           coverage;
}

#endif
