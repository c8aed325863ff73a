/* Points on triangles and quads. An attribute is origin + s along + t across + s t twist; a triangle is
 * the case with no twist. */
#include "base/simd/gather.h"
#include "geometry/shapes/local_point.h"

typedef struct polygon {
    vuint origin, along, across, opposite; /* Vertex indices. */
    vmask active, quads;
    vfloat s, t;
} polygon;

typedef struct attribute { /* One row of the vertices, at the point. */
    vrow value;
    vrow by_s, by_t; /* Its derivatives. */
} attribute;

AG_INLINE vrow row_sub(vrow a, vrow b) {
    return (vrow){v3_sub(a.xyz, b.xyz), a.w - b.w};
}

AG_INLINE vrow row_add_scaled(vrow a, vrow b, vfloat scale) {
    return (vrow){v3_add_scaled(a.xyz, b.xyz, scale), a.w + b.w * scale};
}

AG_INLINE vrow row_select(vmask mask, vrow yes, vrow no) {
    return (vrow){v3_select(mask, yes.xyz, no.xyz), vselect(mask, yes.w, no.w)};
}

/* `first` is a field of record 0, in a table of 32-byte records. */
AG_INLINE attribute on_triangle(const void *first, const polygon *shape, vrow *origin) {
    _Static_assert(sizeof(ag_vertex) == sizeof(ag_vertex_extra), "both tables have one stride");
    *origin = vgather_row(first, sizeof(ag_vertex), shape->origin, shape->active);
    const vrow along = row_sub(vgather_row(first, sizeof(ag_vertex), shape->along, shape->active), *origin);
    const vrow across = row_sub(vgather_row(first, sizeof(ag_vertex), shape->across, shape->active), *origin);
    return (attribute){row_add_scaled(row_add_scaled(*origin, along, shape->s), across, shape->t), along,
                       across};
}

static void add_twist(const void *first, const polygon *shape, const vrow *origin, attribute *flat) {
    const vrow diagonal =
        row_sub(vgather_row(first, sizeof(ag_vertex), shape->opposite, shape->quads), *origin);
    const vrow twist = row_sub(row_sub(diagonal, flat->by_s), flat->by_t);
    flat->value =
        row_select(shape->quads, row_add_scaled(flat->value, twist, shape->s * shape->t), flat->value);
    flat->by_s = row_select(shape->quads, row_add_scaled(flat->by_s, twist, shape->t), flat->by_s);
    flat->by_t = row_select(shape->quads, row_add_scaled(flat->by_t, twist, shape->s), flat->by_t);
}

AG_INLINE attribute interpolate(const void *first, const polygon *shape) {
    vrow origin;
    attribute result = on_triangle(first, shape, &origin);
    if (vany(shape->quads))
        add_twist(first, shape, &origin, &result);
    return result;
}

/* Turns barycentric coordinates (u, v) on half of a flat quad into the quad's own. With the opposite corner
 * at (1 + a, 1 + b), u = s + a s t and v = t + b s t, which is a quadratic in s t. */
static void invert_bilinear(const ag_geometry *geometry, const attribute *half, const vvec3 *origin,
                            vmask halves, polygon *shape) {
    const vfloat scale = 1.0f / v3_length(half->by_s.xyz);
    const vvec3 along = v3_scale(half->by_s.xyz, scale), across = v3_scale(half->by_t.xyz, scale);
    const vvec3 corner = AG_GATHER_ROW(geometry->vertices, position, shape->opposite, halves).xyz;
    const vvec3 diagonal = v3_scale(v3_sub(corner, *origin), scale), normal = v3_cross(along, across);
    const vfloat inverse_area_squared = 1.0f / v3_dot(normal, normal);
    const vfloat a = v3_dot(v3_cross(diagonal, across), normal) * inverse_area_squared - 1.0f;
    const vfloat b = v3_dot(v3_cross(along, diagonal), normal) * inverse_area_squared - 1.0f;
    const vfloat u = shape->s, v = shape->t, linear = 1.0f + a * v + b * u;
    const vfloat product =
        vclamp(2.0f * u * v / (linear + vsafe_sqrt(linear * linear - 4.0f * a * b * u * v)), 0.0f, 1.0f);
    shape->s = vselect(halves, vclamp(u - a * product, 0.0f, 1.0f), u);
    shape->t = vselect(halves, vclamp(v - b * product, 0.0f, 1.0f), v);
}

static void add_extras(const ag_geometry *geometry, const polygon *shape, ag_local_point *out) {
    const vrow tangent = interpolate(&geometry->extras->tangent, shape).value;
    const vmask given = tangent.w != 0.0f;
    out->tangent = v3_select(given, tangent.xyz, out->tangent);
    out->bitangent_sign = vselect(given, vmul_sign(vfloat_of(1.0f), tangent.w), out->bitangent_sign);
    const vrow color = interpolate(&geometry->extras->color, shape).value;
    out->color = color.xyz;
    out->alpha = color.w;
}

static vvec2 second_uv_at(const ag_geometry *geometry, const polygon *shape) {
    const vfloat twist = vkeep(shape->quads, shape->s * shape->t);
    const vuint corners[] = {shape->origin, shape->along, shape->across, shape->opposite};
    const vfloat weights[] = {1.0f - shape->s - shape->t + twist, shape->s - twist, shape->t - twist, twist};
    vvec3 sum = v3_zero();
    for (int i = 0; i < (vany(shape->quads) ? 4 : 3); i++)
        sum = v3_add_scaled(sum, AG_GATHER_ROW(geometry->second_uvs, uv, corners[i], shape->active).xyz,
                            weights[i]);
    return (vvec2){sum.x, sum.y};
}

/* Redoes the quads' lanes of `position`. Half of a flat quad keeps the position on the triangle that was hit.
 */
static void place_on_quads(const ag_geometry *geometry, const vvec3 *origin, vmask halves, polygon *shape,
                           attribute *position, ag_local_point *out) {
    if (vany(halves))
        invert_bilinear(geometry, position, origin, halves, shape);
    const attribute curved = interpolate(&geometry->vertices->position, shape);
    const vmask patches = shape->quads & ~halves;
    out->position = v3_select(patches, curved.value.xyz, out->position);
    out->normal = v3_select(patches, v3_cross(curved.by_s.xyz, curved.by_t.xyz), out->normal);
    const vvec3 corner = AG_GATHER_ROW(geometry->vertices, position, shape->opposite, patches).xyz;
    out->magnitude = v3_select(patches, v3_add(out->magnitude, v3_abs(corner)), out->magnitude);
    position->value.w = vselect(shape->quads, curved.value.w, position->value.w);
    position->by_s = row_select(shape->quads, curved.by_s, position->by_s);
    position->by_t = row_select(shape->quads, curved.by_t, position->by_t);
}

void ag_point_on_polygon(const ag_geometry *geometry, const ag_hits *hits, vuint record, vmask faces,
                         vmask patches, ag_local_point *out) {
    const vrow face = AG_GATHER_ROW(geometry->faces, corners, record, faces);
    const vmask first_halves = ((vint)face.w & AG_FACE_PAIRS_WITH_NEXT) != 0;
    const vmask halves = ((vint)face.w & ~AG_FACE_PART) != 0;
    polygon shape = {(vuint)face.xyz.x, (vuint)face.xyz.y, (vuint)face.xyz.z, {0},
                     faces | patches,   halves | patches,  hits->u,           hits->v};
    out->part = (vuint)face.w & (uint32_t)AG_FACE_PART;
    if (vany(halves)) {
        const vuint other_half = vselect_uint(first_halves, record + 1u, record - 1u);
        shape.opposite = (vuint)AG_GATHER_ROW(geometry->faces, corners, other_half, halves).xyz.x;
    }
    if (vany(patches)) {
        const vrow corners = AG_GATHER_ROW(geometry->shapes, corners, record, patches);
        shape.origin = vselect_uint(patches, (vuint)corners.xyz.x, shape.origin);
        shape.along = vselect_uint(patches, (vuint)corners.xyz.y, shape.along);
        shape.opposite = vselect_uint(patches, (vuint)corners.xyz.z, shape.opposite);
        shape.across = vselect_uint(patches, (vuint)corners.w, shape.across);
    }

    vrow origin;
    attribute position = on_triangle(&geometry->vertices->position, &shape, &origin);
    out->position = position.value.xyz;
    out->normal = v3_cross(position.by_s.xyz, position.by_t.xyz);
    out->magnitude = v3_add(v3_abs(origin.xyz), v3_add(v3_abs(position.by_s.xyz), v3_abs(position.by_t.xyz)));
    out->sliver = vkeep(faces, ag_sliver_error(position.by_s.xyz, position.by_t.xyz));
    if (vany(shape.quads))
        place_on_quads(geometry, &origin.xyz, halves, &shape, &position, out);

    /* The position's row also holds u, and the normal's v. */
    const attribute shading = interpolate(&geometry->vertices->normal, &shape);
    const vfloat uv_area = position.by_s.w * shading.by_t.w - position.by_t.w * shading.by_s.w;
    const vvec3 along_u =
        v3_sub(v3_scale(position.by_s.xyz, shading.by_t.w), v3_scale(position.by_t.xyz, shading.by_s.w));
    out->shading_normal = shading.value.xyz;
    out->uv = (vvec2){position.value.w, shading.value.w};
    out->tangent = v3_mul_sign(along_u, uv_area);
    out->bitangent_sign = vmul_sign(vfloat_of(1.0f), uv_area);
    out->second_uv = geometry->second_uvs ? second_uv_at(geometry, &shape) : out->uv;
    out->color = v3_one();
    out->alpha = vfloat_of(1.0f);
    if (geometry->extras)
        add_extras(geometry, &shape, out);
    if (geometry->has_relief) {
        const vvec3 along_v = v3_sub(v3_scale(position.by_t.xyz, position.by_s.w),
                                     v3_scale(position.by_s.xyz, position.by_t.w));
        out->chart = (ag_chart){v3_scale(along_u, 1.0f / uv_area), v3_scale(along_v, 1.0f / uv_area),
                                shape.active, ~shape.quads & (v3_max(v3_abs(shading.value.xyz)) > 0.0f)};
    }
}
