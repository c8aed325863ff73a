/* Tracing packets of rays. Every ray passes through a surface as its alpha says. */
#ifndef AG_GEOMETRY_TRACE_H
#define AG_GEOMETRY_TRACE_H

#include "geometry/geometry.h"
#include "scene/rays.h"
#include "scene/surface.h"

typedef struct ag_hits {
    vfloat distance; /* INFINITY for a miss. */
    vfloat u, v;     /* These and the rest are for ag_geometry_surface. */
    vuint primitive, group, placement;
} ag_hits;

/* A hint that changes the speed alone. */
typedef enum ag_coherence { AG_RAYS_SCATTERED, AG_RAYS_COHERENT } ag_coherence;

typedef struct ag_sight { /* Which rays lead away from the camera. */
    vmask in_view;        /* Perhaps by way of smooth surfaces. */
    vmask is_first;       /* Straight from it. */
} ag_sight;

/* Each returns the lanes whose ray meets a surface. Rays that lead away from the camera, in the first, or to
 * it, in the second, pass through the sides that materials hide from it. Only rays that start or end there
 * meet unlit surfaces. */
vmask ag_geometry_look(const ag_geometry *geometry, const ag_rays *rays, ag_coherence coherence,
                       ag_sight sight, vmask active, ag_hits *out);
vmask ag_geometry_out_of_view(const ag_geometry *geometry, const ag_rays *rays, ag_coherence coherence,
                              vmask to_camera, vmask active);

/* The same for rays of light, which meet both sides. */
AG_INLINE vmask ag_geometry_intersect(const ag_geometry *geometry, const ag_rays *rays,
                                      ag_coherence coherence, vmask active, ag_hits *out) {
    return ag_geometry_look(geometry, rays, coherence, (ag_sight){0}, active, out);
}
AG_INLINE vmask ag_geometry_occluded(const ag_geometry *geometry, const ag_rays *rays, ag_coherence coherence,
                                     vmask active) {
    return ag_geometry_out_of_view(geometry, rays, coherence, vmask_of(false), active);
}

/* The nearest surface whose two media absorb differently, whatever its alpha and whatever lies before it. The
 * description must have keeps_media. *out is set only if some lane meets one. */
vmask ag_geometry_next_parting(const ag_geometry *geometry, const ag_rays *rays, vmask active,
                               vfloat *distance, ag_surface *out);

/* The lanes in which a camera that looks along `direction` faces the surface's hidden side. */
vmask ag_geometry_hides(const ag_geometry *geometry, const ag_surface *surface, const vvec3 *direction,
                        vmask active);

/* Every active lane must be a hit. Inactive lanes get material 0 and AG_NO_EMITTER. `rays` are those that
 * were traced. Where faces lie in one another, the point is on the one that counts. */
void ag_geometry_surface(const ag_geometry *geometry, const ag_rays *rays, const ag_hits *hits, vmask active,
                         ag_surface *out);

#endif
