/* A point on the shape is corner + s edge_u + t edge_v, and (s, t) is called its place. Vectors are taken
 * relative to the receiver first, so that they keep their precision far from the origin. */
#include "lights/flat.h"

#include "base/warp.h"
#include "scene/rays.h"

/* In steradians. Below it area sampling is as good, and spherical trigonometry loses its precision. */
#define SMALLEST_SOLID_ANGLE 0.01f
/* Of the radius within which a receiver is near. From lower down, corners can lie almost opposite each other,
 * and the arc between them is lost in rounding. The rays that materials sample find so wide a shape. */
#define LOWEST_HEIGHT 0.0024f

typedef struct shape {
    vvec3 corner, edge_u, edge_v, normal;
    vfloat area, error, near_squared;
    vmask is_triangle;
    vrow glow;
} shape;

typedef struct view { /* Of a shape from a receiver. */
    vvec3 to_corner;
    vfloat height; /* Of the receiver over the shape's plane. */
    vmask lit, by_solid_angle;
    /* The rest is filled only if some lane goes by solid angle. The shape is the two spherical triangles
     * (apex, rim[0], rim[1]) and (apex, rim[1], rim[2]); for a triangle the second is empty. */
    vvec3 apex, rim[3];
    vfloat first_solid_angle, solid_angle;
} view;

AG_INLINE shape gather_shape(const ag_lights *lights, vuint index, vmask active) {
    const vrow corner = AG_GATHER_ROW(lights->flats, corner, index, active);
    const vrow edge_u = AG_GATHER_ROW(lights->flats, edge_u, index, active);
    const vrow edge_v = AG_GATHER_ROW(lights->flats, edge_v, index, active);
    const vrow normal = AG_GATHER_ROW(lights->flats, normal, index, active);
    return (shape){.corner = corner.xyz,
                   .edge_u = edge_u.xyz,
                   .edge_v = edge_v.xyz,
                   .normal = normal.xyz,
                   .area = corner.w,
                   .error = edge_u.w,
                   .near_squared = normal.w,
                   .is_triangle = (vmask)edge_v.w,
                   .glow = AG_GATHER_ROW(lights->flats, glow, index, active)};
}

AG_INLINE vvec3 along_edges(const shape *flat, vvec2 place) {
    return v3_add_scaled(v3_scale(flat->edge_u, place.x), flat->edge_v, place.y);
}

AG_INLINE vvec3 above_surface(const shape *flat, vvec2 place, vfloat height) {
    return v3_add(flat->corner, v3_add_scaled(along_edges(flat, place), flat->normal, height));
}

static vvec2 uv_at(const ag_lights *lights, vuint index, const shape *flat, vvec2 place, vmask active) {
    if (!vany(active & ag_glow_is_textured(&flat->glow)))
        return (vvec2){0};
    const vrow first = AG_GATHER_ROW(lights->flats, uvs[0], index, active);
    const vrow last = AG_GATHER_ROW(lights->flats, uvs[1], index, active);
    const vfloat rest = 1.0f - place.x - place.y;
    const vvec2 uv = {first.xyz.x * rest + last.xyz.x * place.x + last.xyz.z * place.y,
                      first.xyz.y * rest + last.xyz.y * place.x + last.w * place.y};
    return v2_select(ag_glow_is_textured(&flat->glow), uv, (vvec2){0});
}

/* The triangle's map is from Heitz 2019, "A Low-Distortion Map Between Triangle and Square". */
AG_INLINE vvec2 place_by_area(const shape *flat, vvec2 u) {
    const vfloat shift = vkeep(flat->is_triangle, 0.5f * vmin(u.x, u.y));
    return (vvec2){u.x - shift, u.y - shift};
}

AG_INLINE vfloat triple_product(vvec3 a, vvec3 b, vvec3 c) {
    return vabs(v3_dot(a, v3_cross(b, c)));
}

/* Van Oosterom and Strackee 1983, "The Solid Angle of a Plane Triangle". */
AG_INLINE vfloat solid_angle_of(vvec3 a, vvec3 b, vvec3 c) {
    return 2.0f * vatan2(triple_product(a, b, c), 1.0f + v3_dot(a, b) + v3_dot(b, c) + v3_dot(a, c));
}

/* Not inlined, so that sampling and linking take their decisions from the very same arithmetic. */
static __attribute__((noinline)) void look_at(const shape *flat, const ag_receiver *receiver, vmask active,
                                              view *out) {
    out->to_corner = v3_sub(flat->corner, receiver->position);
    out->height = -v3_dot(out->to_corner, flat->normal);
    out->lit = active & (out->height > flat->error);
    const vvec3 diagonal = v3_add(flat->edge_u, flat->edge_v);
    const vfloat half_way = vselect(flat->is_triangle, vfloat_of(1.0f / 3.0f), vfloat_of(0.5f));
    const vvec3 to_middle = v3_add_scaled(out->to_corner, diagonal, half_way);
    out->by_solid_angle = out->lit & (v3_dot(to_middle, to_middle) < flat->near_squared) &
                          (vsquare(out->height) > LOWEST_HEIGHT * LOWEST_HEIGHT * flat->near_squared);
    if (!vany(out->by_solid_angle))
        return;

    out->apex = v3_normalize(out->to_corner);
    out->rim[0] = v3_normalize(v3_add(out->to_corner, flat->edge_u));
    out->rim[2] = v3_normalize(v3_add(out->to_corner, flat->edge_v));
    out->rim[1] = v3_select(flat->is_triangle, out->rim[2], v3_normalize(v3_add(out->to_corner, diagonal)));
    out->first_solid_angle = solid_angle_of(out->apex, out->rim[0], out->rim[1]);
    out->solid_angle = out->first_solid_angle +
                       vkeep(~flat->is_triangle, solid_angle_of(out->apex, out->rim[1], out->rim[2]));
    out->by_solid_angle &= out->solid_angle > SMALLEST_SOLID_ANGLE;
}

/* Arvo 1995, "Stratified Sampling of Spherical Triangles": finds the point `cut` on the arc from a to c for
 * which the triangle (apex, a, cut) has the given area, then goes from the apex towards it. Solving
 * solid_angle_of for the half angle from a gives `bisector`, and `cut` is a mirrored in it. */
static vvec3 direction_in_triangle(vvec3 apex, vvec3 a, vvec3 c, vfloat area, vfloat u) {
    const vvec2 half = vcos_sin(0.5f * area);
    const vfloat along_a = half.x * triple_product(apex, a, c) - half.y * (v3_dot(apex, c) + v3_dot(a, c));
    const vvec3 bisector = v3_add_scaled(v3_scale(a, along_a), c, half.y * (1.0f + v3_dot(apex, a)));
    const vvec3 cut = v3_sub(v3_scale(bisector, 2.0f * v3_dot(a, bisector) / v3_dot(bisector, bisector)), a);

    const vvec3 chord = v3_sub(cut, apex);
    const vfloat full_drop = 0.5f * v3_dot(chord, chord), drop = u * full_drop;
    const vfloat sine_ratio = vsafe_sqrt(u * (2.0f - drop) / (2.0f - full_drop));
    return v3_add_scaled(v3_scale(apex, 1.0f - drop + sine_ratio * full_drop), chord, sine_ratio);
}

static vvec2 place_by_solid_angle(const shape *flat, const view *seen, vvec2 u) {
    const vfloat area = u.x * seen->solid_angle;
    const vmask second = area > seen->first_solid_angle;
    const vvec3 direction = direction_in_triangle(seen->apex, v3_select(second, seen->rim[1], seen->rim[0]),
                                                  v3_select(second, seen->rim[2], seen->rim[1]),
                                                  area - vkeep(second, seen->first_solid_angle), u.y);
    /* Where that ray meets the plane, by Cramer's rule. */
    const vvec3 moment = v3_cross(seen->to_corner, direction);
    const vfloat cross_length = vselect(flat->is_triangle, 2.0f * flat->area, flat->area);
    const vfloat scale = 1.0f / (cross_length * v3_dot(direction, flat->normal));
    const vfloat s = vclamp(v3_dot(moment, flat->edge_v) * scale, 0.0f, 1.0f);
    const vfloat t = vat_least(-v3_dot(moment, flat->edge_u) * scale, 0.0f);
    return (vvec2){s, vmin(t, 1.0f - vkeep(flat->is_triangle, s))};
}

AG_INLINE void link_to(const ag_lights *lights, const shape *flat, const view *seen, vfloat distance,
                       vvec2 uv, vmask active, ag_light_link *out) {
    vfloat pdf_w = distance * distance / flat->area * (distance / seen->height);
    if (vany(seen->by_solid_angle))
        pdf_w = vselect(seen->by_solid_angle, 1.0f / seen->solid_angle, pdf_w);
    out->radiance = ag_glow_radiance(lights->description, &flat->glow, uv, active);
    out->pdf_w = vkeep(seen->lit, pdf_w);
    out->emission_pdf = AG_INV_PI / flat->area;
    out->hittable = active;
}

void ag_flat_sample(const ag_lights *lights, vuint index, const ag_receiver *receiver, vvec2 u, vmask active,
                    ag_light_sample *out) {
    const shape flat = gather_shape(lights, index, active);
    view seen;
    look_at(&flat, receiver, active, &seen);
    vvec2 place = place_by_area(&flat, u);
    if (vany(seen.by_solid_angle))
        place = v2_select(seen.by_solid_angle, place_by_solid_angle(&flat, &seen, u), place);

    const vvec3 offset = v3_add(seen.to_corner, along_edges(&flat, place));
    out->valid = seen.lit;
    out->distance = v3_length(offset);
    out->direction = v3_scale(offset, 1.0f / out->distance);
    out->end = above_surface(&flat, place, flat.error + ag_ray_drift(out->distance));
    link_to(lights, &flat, &seen, out->distance, uv_at(lights, index, &flat, place, active), active,
            &out->link);
}

void ag_flat_link(const ag_lights *lights, vuint index, const ag_receiver *receiver,
                  const ag_segment *segment, vmask active, ag_light_link *out) {
    const shape flat = gather_shape(lights, index, active);
    view seen;
    look_at(&flat, receiver, active, &seen);
    link_to(lights, &flat, &seen, segment->distance, segment->uv, active, out);
}

void ag_flat_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction, vmask active,
                  ag_light_ray *out) {
    const shape flat = gather_shape(lights, index, active);
    const vvec2 place = place_by_area(&flat, u_position);
    const vframe frame = vframe_around(flat.normal);
    const vvec3 local = ag_warp_to_cosine_hemisphere(u_direction);
    out->valid = local.z > 0.0f;
    out->origin = above_surface(&flat, place, flat.error);
    out->heading = vframe_to_world(&frame, local);
    out->normal = flat.normal;
    out->uv = uv_at(lights, index, &flat, place, active);
}
