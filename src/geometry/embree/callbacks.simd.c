/* What Embree calls in the middle of a query: tests of our own shapes, of alpha and of hidden sides. */
#include "geometry/embree/all_hits.h"
#include "geometry/embree/packet.h"
#include "geometry/shapes/chance.h"
#include "geometry/shapes/intersect.h"
#include "geometry/shapes/surface.h"
#include "scene/opacity.h"

/* Embree mostly passes our own packets, but is free to use any width. The others are taken a slice at a time.
 */
typedef struct slice {
    uint32_t width; /* Of Embree's packet. */
    uint32_t first;
} slice;

static size_t row_bytes(slice part) {
    return sizeof(float) * (part.width - part.first < AG_LANES ? part.width - part.first : AG_LANES);
}

/* Lanes past the packet's end are zero. A copy of unknown length is slow, so the usual widths come first. */
AG_INLINE void load_slice(void *lanes, size_t size, const void *packet, slice part) {
    if (part.width == AG_LANES) {
        memcpy(lanes, packet, size);
        return;
    }
    if (part.width == 1) {
        for (size_t row = 0; row < size / sizeof(vint); row++) {
            int32_t word;
            memcpy(&word, (const int32_t *)packet + row, sizeof word);
            const vint first = {word};
            memcpy((vint *)lanes + row, &first, sizeof first);
        }
        return;
    }
    memset(lanes, 0, size);
    for (size_t row = 0; row < size / sizeof(vfloat); row++)
        memcpy((vfloat *)lanes + row, (const float *)packet + row * part.width + part.first, row_bytes(part));
}

static void store_slice(void *packet, slice part, const void *lanes, size_t size) {
    for (size_t row = 0; row < size / sizeof(vfloat); row++)
        memcpy((float *)packet + row * part.width + part.first, (const vfloat *)lanes + row, row_bytes(part));
}

AG_INLINE vmask valid_lanes(const int *valid, slice part) {
    vmask lanes;
    load_slice(&lanes, sizeof lanes, valid, part);
    return lanes != 0;
}

vmask ag_geometry_hides(const ag_geometry *geometry, const ag_surface *surface, const vvec3 *direction,
                        vmask active) {
    vmask hidden = {0};
    if (!geometry->hides_sides)
        return hidden;
    const ag_material *materials = geometry->description->materials;
    const vmask faces_front = v3_dot(surface->normal, *direction) < 0.0f;
    AG_FOR_EACH_LANE (lane, active) {
        const ag_side facing = faces_front[lane] ? AG_SIDE_FRONT : AG_SIDE_BACK;
        hidden[lane] = materials[surface->material[lane]].hidden_side == facing ? -1 : 0;
    }
    return hidden;
}

static vmask unlit_among(const ag_geometry *geometry, const ag_surface *surface, vmask active) {
    vmask unlit = {0};
    AG_FOR_EACH_LANE (lane, active)
        unlit[lane] = geometry->description->materials[surface->material[lane]].unlit ? -1 : 0;
    return unlit;
}

static bool holes_depend_on_rays(const ag_geometry *geometry) {
    return geometry->hides_sides || geometry->blends || geometry->has_unlit;
}

AG_INLINE vmask has_flags(const ag_packet_ray *ray, uint32_t flags) {
    return (ray->id & flags) != 0u;
}

/* `ray` is needed only if holes depend on it. Where sides are hidden every mesh is baked, so it is in world
 * space. */
static vmask holes_among(const ag_geometry *geometry, const ag_packet_ray *ray, const ag_hits *hits,
                         vmask active) {
    ag_surface surface;
    ag_surface_of_hit(geometry, NULL, hits, active, &surface);
    vmask holes = surface.coverage == 0.0f;
    if (geometry->blends)
        holes |= ~has_flags(ray, AG_RAY_PROBES) &
                 ~ag_meets_by_chance(ray->id >> AG_RAY_KEY_SHIFT, hits, surface.coverage);
    if (geometry->has_unlit)
        holes |= unlit_among(geometry, &surface, active & ~has_flags(ray, AG_RAY_TOUCHES_CAMERA));
    if (geometry->hides_sides) {
        const vmask returns = has_flags(ray, AG_RAY_TO_CAMERA);
        const vvec3 looking = v3_select(returns, v3_negate(ray->direction), ray->direction);
        holes |= ag_geometry_hides(geometry, &surface, &looking,
                                   active & (returns | has_flags(ray, AG_RAY_FROM_CAMERA)));
    }
    return holes & active;
}

void ag_skip_holes(const struct RTCFilterFunctionNArguments *arguments) {
    const ag_model *model = arguments->geometryUserPtr;
    for (slice part = {arguments->N, 0}; part.first < part.width; part.first += AG_LANES) {
        ag_packet_ray ray;
        ag_packet_hit hit;
        if (holes_depend_on_rays(model->geometry))
            load_slice(&ray, sizeof ray, arguments->ray, part);
        load_slice(&hit, sizeof hit, arguments->hit, part);
        const ag_hits hits = {.u = hit.u,
                              .v = hit.v,
                              .primitive = hit.primitive,
                              .group = vuint_of(AG_GROUP_CUT_OUT),
                              .placement = ag_placement_of(vuint_of(arguments->context->instID[0]))};
        AG_FOR_EACH_LANE (lane,
                          holes_among(model->geometry, &ray, &hits, valid_lanes(arguments->valid, part)))
            arguments->valid[part.first + (uint32_t)lane] = 0;
    }
}

static bool parts_media(const ag_geometry *geometry, uint32_t part) {
    return ag_parts_media(&geometry->description->materials[geometry->parts[part].material]);
}

void ag_skip_unless_parting(const struct RTCFilterFunctionNArguments *arguments) {
    const ag_geometry *geometry = ((const ag_model *)arguments->geometryUserPtr)->geometry;
    for (slice part = {arguments->N, 0}; part.first < part.width; part.first += AG_LANES) {
        ag_packet_hit hit;
        load_slice(&hit, sizeof hit, arguments->hit, part);
        const ag_hits hits = {.primitive = hit.primitive,
                              .group = hit.group,
                              .placement = ag_placement_of(vuint_of(arguments->context->instID[0]))};
        const vmask valid = valid_lanes(arguments->valid, part);
        const vuint faces = ag_primitive_of_hit(geometry, &hits, valid);
        AG_FOR_EACH_LANE (lane, valid)
            if (!parts_media(geometry, geometry->faces[faces[lane]].part & AG_FACE_PART))
                arguments->valid[part.first + (uint32_t)lane] = 0;
    }
}

/* Shortens each ray to its nearest intersection with the shape, and returns the lanes that have one. */
AG_INLINE vmask intersect_shape(const ag_model *model, uint32_t primitive, uint32_t embree_instance,
                                bool heeds_holes, ag_packet_ray *ray, vmask active, vvec2 *at) {
    const ag_geometry *geometry = model->geometry;
    const ag_shape *shape = &geometry->shapes[model->first[AG_GROUP_SHAPES] + primitive];
    ag_intersection intersections[2];
    ag_shape_intersect(geometry, shape, &ray->origin, &ray->direction, active, intersections);
    const bool has_holes = heeds_holes && geometry->parts[shape->part].has_holes;
    vmask met = {0};
    for (const ag_intersection *each = intersections; each < intersections + 2; each++) {
        if (!vany(each->found))
            continue;
        vmask nearer = each->found & (each->distance > ray->near) & (each->distance < ray->far);
        if (has_holes && vany(nearer)) {
            const ag_hits hits = {.u = each->at.x,
                                  .v = each->at.y,
                                  .primitive = vuint_of(primitive),
                                  .group = vuint_of(AG_GROUP_SHAPES),
                                  .placement = ag_placement_of(vuint_of(embree_instance))};
            nearer &= ~holes_among(geometry, ray, &hits, nearer);
        }
        ray->far = vselect(nearer, each->distance, ray->far);
        *at = v2_select(nearer, each->at, *at);
        met |= nearer;
    }
    return met;
}

AG_INLINE void intersect_packet(const struct RTCIntersectFunctionNArguments *arguments, bool heeds_holes) {
    const uint32_t instance = arguments->context->instID[0];
    for (slice part = {arguments->N, 0}; part.first < part.width; part.first += AG_LANES) {
        ag_packet copy, *packet = (ag_packet *)arguments->rayhit;
        if (part.width != AG_LANES)
            load_slice(packet = &copy, sizeof copy, arguments->rayhit, part);
        ag_packet_hit *hit = &packet->hit;
        vvec2 at = {hit->u, hit->v};
        const vmask met =
            intersect_shape(arguments->geometryUserPtr, arguments->primID, instance, heeds_holes,
                            &packet->ray, valid_lanes(arguments->valid, part), &at);
        hit->u = at.x;
        hit->v = at.y;
        hit->primitive = vselect_uint(met, vuint_of(arguments->primID), hit->primitive);
        hit->group = vselect_uint(met, vuint_of(AG_GROUP_SHAPES), hit->group);
        hit->instances[0] = vselect_uint(met, vuint_of(instance), hit->instances[0]);
        if (part.width != AG_LANES)
            store_slice(arguments->rayhit, part, packet, sizeof *packet);
    }
}

void ag_intersect_shape(const struct RTCIntersectFunctionNArguments *arguments) {
    intersect_packet(arguments, true);
}

void ag_intersect_parting_shape(const struct RTCIntersectFunctionNArguments *arguments) {
    const ag_model *model = arguments->geometryUserPtr;
    const ag_shape *shape = &model->geometry->shapes[model->first[AG_GROUP_SHAPES] + arguments->primID];
    if (parts_media(model->geometry, shape->part))
        intersect_packet(arguments, false);
}

void ag_occlude_by_shape(const struct RTCOccludedFunctionNArguments *arguments) {
    for (slice part = {arguments->N, 0}; part.first < part.width; part.first += AG_LANES) {
        ag_packet_ray copy, *ray = (ag_packet_ray *)arguments->ray;
        if (part.width != AG_LANES)
            load_slice(ray = &copy, sizeof copy, arguments->ray, part);
        vvec2 at = {0};
        const vmask met =
            intersect_shape(arguments->geometryUserPtr, arguments->primID, arguments->context->instID[0],
                            true, ray, valid_lanes(arguments->valid, part), &at);
        ray->far = vselect(met, vfloat_of(-INFINITY), ray->far);
        if (part.width != AG_LANES)
            store_slice(arguments->ray, part, ray, sizeof *ray);
    }
}

static void collect(const ag_embree_context *context, const ag_packet_ray *ray, const ag_hits *hits,
                    vmask active) {
    ag_all_hits *all = ((const ag_query *)context)->all_hits;
    AG_FOR_EACH_LANE (lane, active) {
        const int owner = (int)(ray->id[lane] >> AG_RAY_KEY_SHIFT);
        if (all->count[owner] < AG_MAX_LAYERS)
            ag_copy_hit(&all->slots[all->count[owner]++], owner, hits, lane);
    }
}

void ag_collect_shape(const struct RTCIntersectFunctionNArguments *arguments) {
    const uint32_t instance = arguments->context->instID[0];
    for (slice part = {arguments->N, 0}; part.first < part.width; part.first += AG_LANES) {
        ag_packet_ray ray;
        load_slice(&ray, sizeof ray, arguments->rayhit, part);
        vvec2 at = {0};
        const vmask met = intersect_shape(arguments->geometryUserPtr, arguments->primID, instance, true, &ray,
                                          valid_lanes(arguments->valid, part), &at);
        const ag_hits hits = {ray.far,
                              at.x,
                              at.y,
                              vuint_of(arguments->primID),
                              vuint_of(AG_GROUP_SHAPES),
                              ag_placement_of(vuint_of(instance))};
        collect(arguments->context, &ray, &hits, met);
    }
}

void ag_collect_face(const struct RTCFilterFunctionNArguments *arguments) {
    for (slice part = {arguments->N, 0}; part.first < part.width; part.first += AG_LANES) {
        ag_packet_ray ray;
        ag_packet_hit hit;
        load_slice(&ray, sizeof ray, arguments->ray, part);
        load_slice(&hit, sizeof hit, arguments->hit, part);
        const ag_hits hits = {ray.far,   hit.u,
                              hit.v,     hit.primitive,
                              hit.group, ag_placement_of(vuint_of(arguments->context->instID[0]))};
        collect(arguments->context, &ray, &hits, valid_lanes(arguments->valid, part));
    }
    memset(arguments->valid, 0, arguments->N * sizeof *arguments->valid);
}
