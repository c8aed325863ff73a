#include "geometry/shapes/surface.h"

#include "base/simd/gather.h"
#include "geometry/shapes/local_point.h"
#include "scene/paint.h"

typedef struct matrix {
    vrow rows[3];
} matrix;

AG_INLINE matrix gather_matrix(const ag_transform *of_first_placement, vuint placement, vmask active) {
    matrix result;
    for (int row = 0; row < 3; row++)
        result.rows[row] = vgather_row(of_first_placement->m[row], sizeof(ag_placement), placement, active);
    return result;
}

AG_INLINE vvec3 times(const matrix *m, vvec3 a) {
    return (vvec3){v3_dot(m->rows[0].xyz, a), v3_dot(m->rows[1].xyz, a), v3_dot(m->rows[2].xyz, a)};
}

AG_INLINE vvec3 transposed_times(const matrix *m, vvec3 a) {
    return vframe_to_world(&(vframe){m->rows[0].xyz, m->rows[1].xyz, m->rows[2].xyz}, a);
}

static void move_to_world(const ag_geometry *geometry, vuint placement, vmask placed, ag_local_point *point) {
    matrix to_world = gather_matrix(&geometry->placements->to_world, placement, placed);
    const matrix to_object = gather_matrix(&geometry->placements->to_object, placement, placed);
    const vvec3 translation = {to_world.rows[0].w, to_world.rows[1].w, to_world.rows[2].w};
    point->position =
        v3_select(placed, v3_add(times(&to_world, point->position), translation), point->position);
    point->tangent = v3_select(placed, times(&to_world, point->tangent), point->tangent);
    point->normal = v3_select(placed, transposed_times(&to_object, point->normal), point->normal);
    point->shading_normal =
        v3_select(placed, transposed_times(&to_object, point->shading_normal), point->shading_normal);
    point->bitangent_sign *= AG_GATHER_ROW(geometry->placements, model, placement, placed).xyz.z;

    /* A ray that leaves the point is moved back to object space, which rounds a second time. */
    for (int row = 0; row < 3; row++)
        to_world.rows[row].xyz = v3_abs(to_world.rows[row].xyz);
    const vvec3 magnitude = v3_add(times(&to_world, point->magnitude), v3_abs(translation));
    point->magnitude = v3_select(placed, v3_add(magnitude, magnitude), point->magnitude);
}

static void move_chart_to_world(const ag_geometry *geometry, vuint placement, ag_chart *chart) {
    const vmask placed = placement != 0u;
    const matrix to_world = gather_matrix(&geometry->placements->to_world, placement, placed);
    chart->by_u = v3_select(placed, times(&to_world, chart->by_u), chart->by_u);
    chart->by_v = v3_select(placed, times(&to_world, chart->by_v), chart->by_v);
}

/* The index of each hit's face or shape. */
AG_INLINE vuint record_of(const ag_geometry *geometry, const ag_hits *hits, vuint model, vmask shared) {
    const uint32_t *baked = geometry->models[0].first;
    vuint opaque = vuint_of(baked[AG_GROUP_OPAQUE]), cut_out = vuint_of(baked[AG_GROUP_CUT_OUT]);
    vuint shapes = vuint_of(baked[AG_GROUP_SHAPES]);
    if (vany(shared)) {
        const vvec3 first = AG_GATHER_ROW(geometry->models, first, model, shared).xyz;
        opaque = (vuint)first.x, cut_out = (vuint)first.y, shapes = (vuint)first.z;
    }
    return hits->primitive + vselect_uint(hits->group == AG_GROUP_OPAQUE, opaque,
                                          vselect_uint(hits->group == AG_GROUP_CUT_OUT, cut_out, shapes));
}

vuint ag_primitive_of_hit(const ag_geometry *geometry, const ag_hits *hits, vmask active) {
    const vmask shared = active & (hits->placement != 0u);
    vuint model = {0};
    if (vany(shared))
        model = (vuint)AG_GATHER_ROW(geometry->placements, model, hits->placement, shared).xyz.x;
    return record_of(geometry, hits, model, shared) +
           (geometry->face_count & (vuint)(hits->group == AG_GROUP_SHAPES));
}

/* Returns the placement of each baked shape. */
static vuint point_on_any(const ag_geometry *geometry, const ag_hits *hits, vuint record, vmask faces,
                          vmask shapes, ag_local_point *point) {
    const vvec3 header = AG_GATHER_ROW(geometry->shapes, kind, record, shapes).xyz;
    const vmask spheres = shapes & ((vint)header.x == AG_SHAPE_SPHERE);
    const vmask cones = shapes & ((vint)header.x == AG_SHAPE_CONE), patches = shapes & ~spheres & ~cones;
    if (vany(faces | patches))
        ag_point_on_polygon(geometry, hits, record, faces, patches, point);
    else
        *point = (ag_local_point){0};
    if (vany(spheres))
        ag_point_on_sphere(geometry, hits, record, spheres, point);
    if (vany(cones))
        ag_point_on_cone(geometry, hits, record, cones, point);
    point->part = vselect_uint(shapes, (vuint)header.y, point->part);
    return (vuint)header.z;
}

/* Scales first, since the square of a tiny triangle's area underflows. */
AG_INLINE vvec3 unit_or(vvec3 a, vvec3 fallback) {
    const vfloat largest = v3_max(v3_abs(a));
    const vfloat power_of_two = (vfloat)(0x7f000000u - ((vuint)largest & 0x7f800000u));
    return v3_select((largest > 1e-37f) & (largest < 1e37f), v3_normalize(v3_scale(a, power_of_two)),
                     fallback);
}

/* A face's own coordinates place a point only as finely as the face is large. On a vast floor a short ray
 * knows better, and the face only sets the height. Returns the `placing_bound` for ag_surface_error. */
AG_INLINE vfloat refine_on_vast_faces(const ag_rays *rays, vfloat distance, vvec3 normal, vmask faces,
                                      ag_local_point *point) {
    const vfloat by_face = v3_max(point->magnitude);
    if (!rays)
        return by_face;
    const vfloat by_ray = AG_PLACING_BY_RAY * (v3_max(v3_abs(rays->origin)) + distance);
    const vmask vast = faces & (by_ray < by_face);
    if (!vany(vast))
        return by_face;
    const vvec3 on_ray = v3_add_scaled(rays->origin, rays->direction, distance);
    const vvec3 on_face = v3_add_scaled(on_ray, normal, v3_dot(v3_sub(point->position, on_ray), normal));
    point->position = v3_select(vast, on_face, point->position);
    return vselect(vast, by_ray, by_face);
}

void ag_surface_of_hit(const ag_geometry *geometry, const ag_rays *rays, const ag_hits *hits, vmask active,
                       ag_surface *out) {
    vuint placement = hits->placement & (vuint)active;
    const vmask shared = placement != 0u, shapes = active & (hits->group == AG_GROUP_SHAPES);
    vvec3 owner = v3_zero(); /* The model and the instance. */
    if (vany(shared))
        owner = AG_GATHER_ROW(geometry->placements, model, placement, shared).xyz;
    const vuint record = record_of(geometry, hits, (vuint)owner.x, shared);

    ag_local_point point;
    if (vany(shapes))
        placement |= point_on_any(geometry, hits, record, active & ~shapes, shapes, &point);
    else
        ag_point_on_polygon(geometry, hits, record, active, shapes, &point);
    if (vany(placement != 0u))
        move_to_world(geometry, placement, placement != 0u, &point);

    const vvec3 part = AG_GATHER_ROW(geometry->parts, material, point.part, active).xyz;
    const vvec3 normal = unit_or(point.normal, v3_of((ag_vec3){0.0f, 0.0f, 1.0f}));
    const vvec3 shading_normal = unit_or(point.shading_normal, normal);
    const vfloat placing_bound =
        refine_on_vast_faces(rays, hits->distance, normal, active & ~shapes & ~shared, &point);
    out->position = point.position;
    out->error =
        ag_surface_error(point.magnitude, normal, placing_bound, point.sliver / v3_dot(point.normal, normal));
    out->normal = normal;
    out->shading_normal = v3_mul_sign(shading_normal, v3_dot(shading_normal, normal));
    out->tangent = point.tangent;
    out->bitangent_sign = point.bitangent_sign;
    out->uv = v2_select(active, point.uv, (vvec2){0});
    out->second_uv = point.second_uv;
    out->color = point.color;
    out->material = (vuint)part.x;
    out->instance = vselect_uint(shared, (vuint)owner.y, (vuint)part.y);
    out->emitter = (vuint)part.z;
    out->coverage = vfloat_of(1.0f);
    if (!rays || geometry->blends)
        out->coverage = ag_coverage_at(geometry->description->materials, out, point.alpha,
                                       active & (hits->group != AG_GROUP_OPAQUE));
    if (rays && geometry->has_relief) {
        move_chart_to_world(geometry, placement, &point.chart);
        ag_apply_relief(geometry->description->materials, &point.chart, out);
    }
}
