/* Multiple importance sampling over all ways to build a path, by the power heuristic, in constant time.
 *
 * A strategy's weight is its density squared over the sum of all strategies' densities squared (Veach 1997,
 * section 9.2.4). Walking a subpath folds the rivals that end it earlier into one number, as in van
 * Antwerpen 2011, "Recursive MIS Computation for Streaming BDPT on the GPU". That number is kept here as the
 * root of the sum and without a unit, so that it stays in range at any scene scale.
 *
 * Densities count how often a strategy is tried for each camera ray. A delta lobe has both pdfs 1, and rules
 * out the strategies that connect at its vertex. Cosines are absolute, and against the true normal. */
#ifndef AG_INTEGRATORS_MIS_H
#define AG_INTEGRATORS_MIS_H

#include "lights/lights.h"

/* About how often a given pair of surface vertices is connected: each camera vertex picks a few of the light
 * path's. Any constant keeps the weights summing to 1. */
#define AG_CONNECTION_RATE 0.5f

typedef struct ag_mis_vertex {
    vfloat area;    /* 1 / the density per area with which its own subpath reached it. */
    vfloat connect; /* The rate of the strategy that connects it to the vertex before; 0 if none can. */
    vfloat behind;  /* The strategies that reach the vertex before from here, per unit of reverse pdf_w. */
} ag_mis_vertex;

typedef struct ag_mis_ray {
    vfloat pdf_w;
    vmask connectable; /* It left by a lobe that is no delta. */
    vfloat reach;      /* The strategies that reach its origin from ahead, per density across the ray. */
} ag_mis_ray;

/* Past this a rival's square would overflow; its strategy then has all the weight in any case. */
AG_INLINE vfloat ag_mis_bounded(vfloat ratio) {
    return vclamp(ratio, 0.0f, 1e18f);
}

/* What the strategies that reach this vertex from the other end of the path add up to, for a unit density
 * across a segment that leaves it at `cosine`. */
AG_INLINE vfloat ag_mis_reach(const ag_mis_vertex *vertex, vfloat cosine, vfloat reverse_pdf_w,
                              vmask connectable) {
    const vfloat connect = vkeep(connectable, vertex->connect);
    const vfloat further = ag_mis_bounded(reverse_pdf_w * vertex->behind);
    return cosine * vertex->area * vsqrt(connect * connect + further * further);
}

AG_INLINE vfloat ag_mis_weight(vfloat own, vfloat rival, vfloat other_rival) {
    const vfloat inverse = 1.0f / own;
    return 1.0f /
           (1.0f + vsquare(ag_mis_bounded(rival * inverse)) + vsquare(ag_mis_bounded(other_rival * inverse)));
}

/* A camera ray. No other strategy makes a path of one segment. */
AG_INLINE ag_mis_ray ag_mis_camera_ray(void) {
    return (ag_mis_ray){.pdf_w = vfloat_of(1.0f)};
}

/* `light_paths` is how many are traced while each pixel gets one camera ray. */
AG_INLINE ag_mis_vertex ag_mis_from_camera(vfloat camera_density, vfloat cosine, float light_paths) {
    return (ag_mis_vertex){.area = 1.0f / (camera_density * cosine), .connect = vfloat_of(light_paths)};
}

AG_INLINE ag_mis_vertex ag_mis_from_light(const ag_light_link *link, vfloat cosine) {
    return (ag_mis_vertex){.area = 1.0f / (link->emission_pdf * cosine),
                           .connect = ag_mis_bounded(link->pdf_w),
                           .behind = vkeep(link->hittable, vfloat_of(1.0f))};
}

AG_INLINE ag_mis_vertex ag_mis_from_surface(const ag_mis_ray *ray, vfloat distance, vfloat cosine) {
    return (ag_mis_vertex){.area = distance * distance / (ray->pdf_w * cosine),
                           .connect = vkeep(ray->connectable, vfloat_of(AG_CONNECTION_RATE)),
                           .behind = ag_mis_bounded(ray->reach / (distance * distance))};
}

/* The weights of the four kinds of strategy follow. A `reach` of 0 leaves the light paths out. */

AG_INLINE vfloat ag_mis_light_met(const ag_mis_ray *ray, const ag_light_link *link) {
    return ag_mis_weight(ray->pdf_w, vkeep(ray->connectable, link->pdf_w), link->emission_pdf * ray->reach);
}

AG_INLINE vfloat ag_mis_light_sampled(const ag_light_link *link, vfloat lobe_pdf_w, vfloat reach) {
    return ag_mis_weight(link->pdf_w, vkeep(link->hittable, lobe_pdf_w), link->emission_pdf * reach);
}

AG_INLINE vfloat ag_mis_connected(vfloat distance, vfloat camera_pdf_w, vfloat camera_reach,
                                  vfloat light_pdf_w, vfloat light_reach) {
    return ag_mis_weight(AG_CONNECTION_RATE * distance * distance, light_pdf_w * camera_reach,
                         camera_pdf_w * light_reach);
}

AG_INLINE vfloat ag_mis_camera_connected(float light_paths, vfloat camera_density, vfloat reach) {
    return ag_mis_weight(vfloat_of(light_paths), camera_density * reach, vfloat_of(0.0f));
}

#endif
