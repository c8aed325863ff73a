/* What Embree calls in the middle of a query: tests of our own shapes, and of cut-outs. */
#include "geometry/packet.h"
#include "geometry/shapes.h"
#include "image/texture_lookup.h"

/* Embree passes whole packets, or narrower ones where it was built without this CPU's instructions. These
 * two copy the lanes that there are between its layout and ours. */
static void widen(void *lanes, size_t size, const void *narrow, uint32_t width) {
    memset(lanes, 0, size);
    for (size_t row = 0; row < size / sizeof(vfloat); row++)
        memcpy((vfloat *)lanes + row, (const float *)narrow + row * width, width * sizeof(float));
}

static void narrow_to(void *narrow, uint32_t width, const void *lanes, size_t size) {
    for (size_t row = 0; row < size / sizeof(vfloat); row++)
        memcpy((float *)narrow + row * width, (const vfloat *)lanes + row, width * sizeof(float));
}

AG_INLINE vmask valid_lanes(const int *valid, uint32_t width) {
    vmask lanes;
    if (width == AG_LANES)
        memcpy(&lanes, valid, sizeof lanes);
    else
        widen(&lanes, sizeof lanes, valid, width);
    return lanes != 0;
}

static vmask holes_among(const ag_geometry *geometry, const ag_hits *hits, vmask active) {
    ag_surface surface;
    ag_geometry_surface(geometry, NULL, hits, active, &surface);
    vmask holes = {0};
    while (vany(active)) {
        const uint32_t material = surface.material[vfirst(active)];
        const vmask same = active & (surface.material == material);
        const ag_texture *cutout = geometry->description->materials[material].cutout;
        holes |= same & (ag_texture_lookup(cutout, surface.uv, same).x < 0.5f);
        active &= ~same;
    }
    return holes;
}

void ag_skip_holes(const struct RTCFilterFunctionNArguments *arguments) {
    const ag_model *model = arguments->geometryUserPtr;
    ag_packet_hit hit;
    widen(&hit, sizeof hit, arguments->hit, arguments->N);
    const ag_hits hits = {.u = hit.u,
                          .v = hit.v,
                          .primitive = hit.primitive,
                          .group = vuint_of(AG_GROUP_CUT_OUT),
                          .placement = ag_placement_of(vuint_of(arguments->context->instID[0]))};
    AG_FOR_EACH_LANE (lane, holes_among(model->geometry, &hits, valid_lanes(arguments->valid, arguments->N)))
        arguments->valid[lane] = 0;
}

/* Shortens each ray to its nearest crossing with the shape, and returns the lanes that have one. */
AG_INLINE vmask cross_shape(const ag_model *model, uint32_t primitive, uint32_t embree_instance,
                            ag_packet_ray *ray, vmask active, vvec2 *at) {
    const ag_geometry *geometry = model->geometry;
    const ag_shape *shape = &geometry->shapes[model->first[AG_GROUP_SHAPES] + primitive];
    ag_crossing crossings[2];
    ag_shape_crossings(geometry, shape, &ray->origin, &ray->direction, active, crossings);
    vmask met = {0};
    for (const ag_crossing *each = crossings; each < crossings + 2; each++) {
        if (!vany(each->found))
            continue;
        vmask nearer = each->found & (each->distance > ray->near) & (each->distance < ray->far);
        if (geometry->description->materials[geometry->parts[shape->part].material].cutout && vany(nearer)) {
            const ag_hits hits = {.u = each->at.x,
                                  .v = each->at.y,
                                  .primitive = vuint_of(primitive),
                                  .group = vuint_of(AG_GROUP_SHAPES),
                                  .placement = ag_placement_of(vuint_of(embree_instance))};
            nearer &= ~holes_among(geometry, &hits, nearer);
        }
        ray->far = vselect(nearer, each->distance, ray->far);
        *at = v2_select(nearer, each->at, *at);
        met |= nearer;
    }
    return met;
}

void ag_intersect_shape(const struct RTCIntersectFunctionNArguments *arguments) {
    ag_packet widened, *packet = (ag_packet *)arguments->rayhit;
    if (arguments->N != AG_LANES)
        widen(packet = &widened, sizeof widened, arguments->rayhit, arguments->N);
    const uint32_t instance = arguments->context->instID[0];
    ag_packet_hit *hit = &packet->hit;
    vvec2 at = {hit->u, hit->v};
    const vmask met = cross_shape(arguments->geometryUserPtr, arguments->primID, instance, &packet->ray,
                                  valid_lanes(arguments->valid, arguments->N), &at);
    hit->u = at.x;
    hit->v = at.y;
    hit->primitive = vselect_uint(met, vuint_of(arguments->primID), hit->primitive);
    hit->group = vselect_uint(met, vuint_of(AG_GROUP_SHAPES), hit->group);
    hit->instances[0] = vselect_uint(met, vuint_of(instance), hit->instances[0]);
    if (arguments->N != AG_LANES)
        narrow_to(arguments->rayhit, arguments->N, packet, sizeof *packet);
}

void ag_occlude_by_shape(const struct RTCOccludedFunctionNArguments *arguments) {
    ag_packet_ray widened, *ray = (ag_packet_ray *)arguments->ray;
    if (arguments->N != AG_LANES)
        widen(ray = &widened, sizeof widened, arguments->ray, arguments->N);
    vvec2 at = {0};
    const vmask met =
        cross_shape(arguments->geometryUserPtr, arguments->primID, arguments->context->instID[0], ray,
                    valid_lanes(arguments->valid, arguments->N), &at);
    ray->far = vselect(met, vfloat_of(-INFINITY), ray->far);
    if (arguments->N != AG_LANES)
        narrow_to(arguments->ray, arguments->N, ray, sizeof *ray);
}
