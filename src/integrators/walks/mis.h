/* Multiple importance sampling over all ways to build a path, by the power heuristic, in constant time.
 *
 * Strategy s makes a path with density p_s, which counts how often it is tried for each camera ray. Its
 * weight is
 *
 *     w_s = p_s^2 / sum_j p_j^2 = 1 / (w_light + 1 + w_camera)         Veach 1997, section 9.2.4; (37)
 *
 * where w_light and w_camera sum (p_j / p_s)^2 over the rivals that join the path further along the light
 * subpath and the camera subpath. Each subpath carries its sum as it grows (van Antwerpen 2011, "Recursive
 * MIS Computation for Streaming BDPT on the GPU"). Numbers in brackets are the equations of Georgiev 2012,
 * "Implementing Vertex Connection and Merging", as SmallVCM cites them.
 *
 * At vertex i, which was reached with density p_i per area from a distance d_i, and is left at cosine cos_i:
 *
 *     area_i    = 1 / p_i
 *     partial_i = cos_i area_i sqrt(connect_i^2 + (reverse_pdf_w_i behind_i)^2)    (34)-(36)
 *     behind_i  = partial_(i-1) / d_i^2
 *
 * In SmallVCM's terms dVCM = (area connect)^2 and dVC = (area behind)^2. Keeping the roots, split into an
 * area and ratios with no unit, holds them in range at any scene scale.
 *
 * A delta lobe has both pdfs 1, and rules out the strategies that connect at its vertex: (53)-(55). Cosines
 * are absolute, and against the true normal. */
#ifndef AG_INTEGRATORS_WALKS_MIS_H
#define AG_INTEGRATORS_WALKS_MIS_H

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
    vmask connectable;  /* It left by a lobe that is no delta. */
    vfloat partial_mis; /* The strategies that reach its origin from ahead, per density across the ray. */
} ag_mis_ray;

/* Past this a rival's square would overflow; its strategy then has all the weight in any case. */
AG_INLINE vfloat ag_mis_bounded(vfloat ratio) {
    return vclamp(ratio, 0.0f, 1e18f);
}

/* What the strategies that reach this vertex from the other end of the path add up to, for a unit density
 * across a segment that leaves it at `cosine`. */
AG_INLINE vfloat ag_partial_mis(const ag_mis_vertex *vertex, vfloat cosine, vfloat reverse_pdf_w,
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

/* The first vertex of each subpath: (31)-(33). `light_paths` is how many are traced while each pixel gets one
 * camera ray. */
AG_INLINE ag_mis_vertex ag_mis_from_camera(vfloat camera_density, vfloat cosine, vfloat light_paths) {
    return (ag_mis_vertex){.area = 1.0f / (camera_density * cosine), .connect = light_paths};
}

AG_INLINE ag_mis_vertex ag_mis_from_light(const ag_light_eval *eval, vfloat cosine) {
    return (ag_mis_vertex){.area = 1.0f / (eval->emission_pdf * cosine),
                           .connect = ag_mis_bounded(eval->pdf_w),
                           .behind = vkeep(eval->hittable, vfloat_of(1.0f))};
}

/* `connection_rate` is AG_CONNECTION_RATE, or 0 without connections. */
AG_INLINE ag_mis_vertex ag_mis_from_surface(const ag_mis_ray *ray, vfloat distance, vfloat cosine,
                                            float connection_rate) {
    return (ag_mis_vertex){.area = distance * distance / (ray->pdf_w * cosine),
                           .connect = vkeep(ray->connectable, vfloat_of(connection_rate)),
                           .behind = ag_mis_bounded(ray->partial_mis / (distance * distance))};
}

/* Merging at a vertex reaches it from both ends, so its density is eta p_camera p_light, where eta is the
 * area of the merging disc times the number of photon paths (20). Like connecting, it needs a lobe that is no
 * delta, so for all other strategies it can join that term: connect^2 becomes connect^2 + (eta / area)^2. */
AG_INLINE void ag_mis_add_merging(ag_mis_vertex *vertex, vfloat eta) {
    vertex->connect = vsqrt(vsquare(vertex->connect) + vsquare(ag_mis_bounded(eta / vertex->area)));
}

/* The weights of the five kinds of strategy follow. A `partial_mis` of 0 leaves the light paths out. */

/* s = 0: (42), (43). */
AG_INLINE vfloat ag_mis_light_met(const ag_mis_ray *ray, const ag_light_eval *eval) {
    return ag_mis_weight(ray->pdf_w, vkeep(ray->connectable, eval->pdf_w),
                         eval->emission_pdf * ray->partial_mis);
}

/* s = 1: (44), (45). */
AG_INLINE vfloat ag_mis_light_sampled(const ag_light_eval *eval, vfloat lobe_pdf_w, vfloat partial_mis) {
    return ag_mis_weight(eval->pdf_w, vkeep(eval->hittable, lobe_pdf_w), eval->emission_pdf * partial_mis);
}

/* s > 1 and t > 1: (40), (41). */
AG_INLINE vfloat ag_mis_connected(vfloat distance, vfloat camera_pdf_w, vfloat camera_partial_mis,
                                  vfloat light_pdf_w, vfloat light_partial_mis) {
    return ag_mis_weight(AG_CONNECTION_RATE * distance * distance, light_pdf_w * camera_partial_mis,
                         camera_pdf_w * light_partial_mis);
}

/* t = 1: (46), (47). */
AG_INLINE vfloat ag_mis_camera_connected(vfloat light_paths, vfloat camera_density, vfloat partial_mis) {
    return ag_mis_weight(light_paths, camera_density * partial_mis, vfloat_of(0.0f));
}

/* A merge: (38), (39). Neither vertex has had merging added. The pdfs are those of the camera vertex. */
AG_INLINE vfloat ag_mis_merged(vfloat eta, const ag_mis_vertex *camera, const ag_mis_vertex *photon,
                               vfloat pdf_w, vfloat reverse_pdf_w) {
    const vfloat one = vfloat_of(1.0f);
    return ag_mis_weight(eta, ag_partial_mis(camera, one, reverse_pdf_w, vmask_of(true)),
                         ag_partial_mis(photon, one, pdf_w, vmask_of(true)));
}

#endif
