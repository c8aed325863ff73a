#include "geometry/embree/all_hits.h"
#include "geometry/embree/packet.h"
#include "geometry/shapes/chance.h"
#include "geometry/shapes/surface.h"

static const ag_query_callbacks CALLBACKS = {ag_intersect_shape, ag_occlude_by_shape, ag_skip_holes};

/* Embree's behaviour is undefined for a ray that holds a NaN or a number past 1.8e18, so that is a miss. */
AG_INLINE vmask load_rays(const ag_rays *rays, vuint id, vmask active, ag_packet_ray *out) {
    const vvec3 size = v3_add(v3_abs(rays->origin), v3_abs(rays->direction));
    active &= (size.x + size.y + size.z < 1e18f) & (rays->near <= rays->far);
    *out = (ag_packet_ray){.origin = v3_keep(active, rays->origin),
                           .near = vkeep(active, rays->near),
                           .direction = v3_select(active, rays->direction, v3_one()),
                           .far = vkeep(active, rays->far),
                           .mask = vuint_of(UINT32_MAX),
                           .id = id};
    return active;
}

AG_INLINE vuint id_of(const ag_geometry *geometry, const ag_rays *rays, vint flags) {
    if (!geometry->blends)
        return (vuint)flags;
    return ag_ray_key(rays) << AG_RAY_KEY_SHIFT | (vuint)flags;
}

AG_INLINE vmask read_hits(const ag_packet *packet, vmask valid, ag_hits *out) {
    const vmask met = valid & (packet->hit.group != RTC_INVALID_GEOMETRY_ID);
    *out = (ag_hits){.distance = vselect(met, packet->ray.far, vfloat_of(INFINITY)),
                     .u = packet->hit.u,
                     .v = packet->hit.v,
                     .primitive = packet->hit.primitive,
                     .group = packet->hit.group,
                     .placement = ag_placement_of(packet->hit.instances[0])};
    return met;
}

vmask ag_geometry_look(const ag_geometry *geometry, const ag_rays *rays, ag_coherence coherence,
                       ag_sight sight, vmask active, ag_hits *out) {
    ag_packet packet;
    if (geometry->model_count > 1) /* Embree's coherent traversal is the slower one through instances. */
        coherence = AG_RAYS_SCATTERED;
    const vint flags = (sight.in_view & AG_RAY_FROM_CAMERA) | (sight.is_first & AG_RAY_TOUCHES_CAMERA);
    const vmask valid = load_rays(rays, id_of(geometry, rays, flags), active, &packet.ray);
    packet.hit = (ag_packet_hit){.group = vuint_of(RTC_INVALID_GEOMETRY_ID),
                                 .instances = {vuint_of(RTC_INVALID_GEOMETRY_ID)}};
    ag_query query = {.callbacks = &CALLBACKS};
    ag_embree_context_start(&query.context, coherence == AG_RAYS_COHERENT);
    AG_EMBREE_TRACE_LANES(Intersect, (const int *)&valid, geometry->scene, &query.context,
                          coherence == AG_RAYS_COHERENT, (ag_embree_packet *)&packet);
    return read_hits(&packet, valid, out);
}

vmask ag_geometry_out_of_view(const ag_geometry *geometry, const ag_rays *rays, ag_coherence coherence,
                              vmask to_camera, vmask active) {
    ag_packet_ray ray;
    const vmask valid = load_rays(
        rays, id_of(geometry, rays, to_camera & (AG_RAY_TO_CAMERA | AG_RAY_TOUCHES_CAMERA)), active, &ray);
    ag_query query = {.callbacks = &CALLBACKS};
    ag_embree_context_start(&query.context, coherence == AG_RAYS_COHERENT);
    AG_EMBREE_TRACE_LANES(Occluded, (const int *)&valid, geometry->scene, &query.context,
                          coherence == AG_RAYS_COHERENT, (ag_embree_ray *)&ray);
    return valid & (ray.far < 0.0f);
}

void ag_geometry_all_hits(const ag_geometry *geometry, const ag_rays *rays, vmask active, ag_all_hits *out) {
    static const ag_query_callbacks COLLECTING = {ag_collect_shape, ag_occlude_by_shape, ag_skip_holes};
    ag_packet packet;
    const vmask valid =
        load_rays(rays, (vuint)(vlane_index() << AG_RAY_KEY_SHIFT | AG_RAY_PROBES), active, &packet.ray);
    packet.hit = (ag_packet_hit){.group = vuint_of(RTC_INVALID_GEOMETRY_ID),
                                 .instances = {vuint_of(RTC_INVALID_GEOMETRY_ID)}};
    *out = (ag_all_hits){0};
    ag_query query = {.callbacks = &COLLECTING, .all_hits = out};
    ag_embree_context_start(&query.context, false);
    AG_EMBREE_FILTER_LANES((const int *)&valid, geometry->scene, &query.context, ag_collect_face,
                           (ag_embree_packet *)&packet);
}

vmask ag_geometry_next_parting(const ag_geometry *geometry, const ag_rays *rays, vmask active,
                               vfloat *distance, ag_surface *out) {
    static const ag_query_callbacks PARTING = {ag_intersect_parting_shape, ag_occlude_by_shape,
                                               ag_skip_unless_parting};
    ag_packet packet;
    const vmask valid = load_rays(rays, vuint_of(0), active, &packet.ray);
    packet.hit = (ag_packet_hit){.group = vuint_of(RTC_INVALID_GEOMETRY_ID),
                                 .instances = {vuint_of(RTC_INVALID_GEOMETRY_ID)}};
    ag_query query = {.callbacks = &PARTING};
    ag_embree_context_start(&query.context, false);
    AG_EMBREE_FILTER_LANES((const int *)&valid, geometry->scene, &query.context, ag_skip_unless_parting,
                           (ag_embree_packet *)&packet);
    ag_hits hits;
    const vmask met = read_hits(&packet, valid, &hits);
    *distance = hits.distance;
    if (vany(met))
        ag_surface_of_hit(geometry, rays, &hits, met, out);
    return met;
}
