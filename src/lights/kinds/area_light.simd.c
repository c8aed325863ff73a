/* Emitting triangles and parallelograms. A point on one is corner + s edge_u + t edge_v. Vectors are taken
 * relative to the reference point first, so that they keep their precision far from the origin. */
#include "base/simd/warp.h"
#include "image/texture/view.h"
#include "lights/kinds/emission.h"
#include "lights/kinds/quad_merge.h"
#include "lights/light_class.h"
#include "scene/rays.h"

#include <float.h>

/* Within this many diagonals of its box, sampling a shape by solid angle repays its cost. */
#define NEAR_DIAGONALS 2.5f
/* In steradians. Below it area sampling is as good, and spherical trigonometry loses its precision. */
#define SMALLEST_SOLID_ANGLE 0.01f
/* Of the radius within which a reference point is near. From lower down, corners can lie almost opposite each
 * other, and the arc between them is lost in rounding. BSDF sampling finds so wide a shape. */
#define LOWEST_HEIGHT 0.0024f

enum { PROBES_PER_SIDE = 4 };

typedef struct area_record { /* In rows of four. */
    ag_vec3 corner;
    float area;
    ag_vec3 edge_u;
    float error; /* As in ag_surface. */
    ag_vec3 edge_v;
    uint32_t is_triangle; /* A lane mask. */
    ag_vec3 normal;
    float near_squared; /* Closer than this to its middle, it is sampled by solid angle. */
    ag_emission emission;
    ag_vec2 uvs[3];
    /* The emitter, if its material needs details, or AG_NO_EMITTER. `uvs` then lead to that one's s and t. */
    uint32_t detailed;
} area_record;

static float mean_brightness(const ag_material *material, const ag_emitter *emitter) {
    const bool by_second = material->emission_count > 0 && ag_uses_second_uvs(material->emissions->texture);
    const ag_vec2 *corners = by_second ? emitter->second_uvs : emitter->uvs;
    ag_vec2 probes[PROBES_PER_SIDE * PROBES_PER_SIDE];
    uint32_t count = 0;
    for (int row = 0; row < PROBES_PER_SIDE; row++) {
        for (int column = 0; column < PROBES_PER_SIDE; column++) {
            const float s = ((float)column + 0.4f) / PROBES_PER_SIDE,
                        t = ((float)row + 0.4f) / PROBES_PER_SIDE;
            if (emitter->shape == AG_EMITTER_PARALLELOGRAM || s + t < 1.0f)
                probes[count++] =
                    (ag_vec2){corners[0].x * (1.0f - s - t) + corners[1].x * s + corners[2].x * t,
                              corners[0].y * (1.0f - s - t) + corners[1].y * s + corners[2].y * t};
        }
    }
    return ag_emission_brightness(material, probes, count);
}

/* In double, which makes the products exact: a sliver's are nearly equal. */
static ag_vec3 exact_cross(ag_vec3 a, ag_vec3 b) {
    return (ag_vec3){(float)((double)a.y * b.z - (double)a.z * b.y),
                     (float)((double)a.z * b.x - (double)a.x * b.z),
                     (float)((double)a.x * b.y - (double)a.y * b.x)};
}

static float surface_error(ag_box box, ag_vec3 edge_u, ag_vec3 edge_v, ag_vec3 cross) {
    const vvec3 low = v3_abs(v3_of(box.low)), high = v3_abs(v3_of(box.high));
    const vvec3 magnitude = {vmax(low.x, high.x), vmax(low.y, high.y), vmax(low.z, high.z)};
    const vfloat sliver = ag_sliver_error(v3_of(edge_u), v3_of(edge_v)) / ag_length(cross);
    return ag_surface_error(magnitude, v3_of(ag_normalize(cross)), v3_max(magnitude), sliver)[0];
}

/* Turns the face round, as the source that follows its front. */
static bool add_back(ag_source_builder *builder, area_record face, ag_source_bound bound) {
    const area_record front = face;
    face.edge_u = front.edge_v;
    face.edge_v = front.edge_u;
    face.uvs[1] = front.uvs[2];
    face.uvs[2] = front.uvs[1];
    face.normal = bound.axis = ag_scale(front.normal, -1.0f);
    return ag_add_source(builder, AG_SOURCE_AREA, &face, sizeof face, &bound);
}

/* `emitter` stands for the one at `index`, and is within `deviation` of its surface. */
static bool add_face(ag_source_builder *builder, uint32_t index, const ag_emitter *emitter, float deviation) {
    const ag_lights *lights = builder->lights;
    const ag_vec3 *corners = emitter->corners;
    const ag_vec3 edge_u = ag_sub(corners[1], corners[0]), edge_v = ag_sub(corners[2], corners[0]);
    const ag_vec3 cross = exact_cross(edge_u, edge_v), normal = ag_normalize(cross);
    const bool is_triangle = emitter->shape == AG_EMITTER_TRIANGLE;
    const float area = ag_length(cross) * (is_triangle ? 0.5f : 1.0f);
    const ag_material *material = &lights->description->materials[emitter->material];
    const float flux = AG_PI * area * mean_brightness(material, emitter);
    if (!(area >= FLT_MIN && flux > 0.0f && flux < INFINITY))
        return true;

    ag_box box = ag_box_include(ag_box_include((ag_box){corners[0], corners[0]}, corners[1]), corners[2]);
    if (!is_triangle)
        box = ag_box_include(box, ag_add(corners[1], edge_v));
    const float near = NEAR_DIAGONALS * ag_box_diagonal(box);
    const bool is_detailed = ag_emission_needs_details(material);
    const ag_vec2 *uvs = is_detailed ? (const ag_vec2[]){{0, 0}, {1, 0}, {0, 1}} : emitter->uvs;
    const area_record face = {.corner = corners[0],
                              .area = area,
                              .edge_u = edge_u,
                              .error = surface_error(box, edge_u, edge_v, cross) + deviation,
                              .edge_v = edge_v,
                              .is_triangle = is_triangle ? UINT32_MAX : 0,
                              .normal = normal,
                              .near_squared = near * near,
                              .emission = lights->emissions[emitter->material],
                              .uvs = {uvs[0], uvs[1], uvs[2]},
                              .detailed = is_detailed ? index : AG_NO_EMITTER};
    const ag_source_bound bound = {
        .box = box, .anchor = corners[0], .axis = normal, .flux = flux, .range = INFINITY};
    return ag_add_emitter(builder, index, AG_SOURCE_AREA, &face, sizeof face, &bound) &&
           (!material->emits_both_sides || add_back(builder, face, bound));
}

static bool area_prepare(ag_source_builder *builder) {
    ag_lights *lights = builder->lights;
    for (uint32_t i = 0; i < builder->emitter_count; i++) {
        const ag_emitter *emitter = &builder->emitters[i];
        if (emitter->shape == AG_EMITTER_ELLIPSOID)
            continue;
        const bool textured = lights->emissions[emitter->material].textured != AG_UNTEXTURED;
        ag_merged_quad quad;
        const bool merged = i + 1 < builder->emitter_count &&
                            !ag_emission_needs_details(&lights->description->materials[emitter->material]) &&
                            ag_merge_into_quad(emitter, emitter + 1, textured, &quad);
        if (!add_face(builder, i, merged ? &quad.whole : emitter, merged ? quad.deviation : 0.0f))
            return false;
        if (merged) {
            lights->source_of_emitter[i + 1] = lights->source_of_emitter[i];
            i++;
        }
    }
    return true;
}

typedef struct shape {
    vvec3 corner, edge_u, edge_v, normal;
    vfloat area, error, near_squared;
    vmask is_triangle;
    vrow emission;
} shape;

typedef struct view { /* Of a shape from a reference point. */
    vvec3 to_corner;
    vfloat height; /* Of the reference point over the shape's plane. */
    vmask lit, by_solid_angle;
    /* The rest is filled only if some lane goes by solid angle. The shape is the two spherical triangles
     * (apex, rim[0], rim[1]) and (apex, rim[1], rim[2]); for a triangle the second is empty. */
    vvec3 apex, rim[3];
    vfloat first_solid_angle, solid_angle;
} view;

AG_INLINE const area_record *records(const ag_lights *lights) {
    return lights->kinds[AG_SOURCE_AREA].records;
}

AG_INLINE shape gather_shape(const ag_lights *lights, vuint index, vmask active) {
    const vrow corner = AG_GATHER_ROW(records(lights), corner, index, active);
    const vrow edge_u = AG_GATHER_ROW(records(lights), edge_u, index, active);
    const vrow edge_v = AG_GATHER_ROW(records(lights), edge_v, index, active);
    const vrow normal = AG_GATHER_ROW(records(lights), normal, index, active);
    return (shape){.corner = corner.xyz,
                   .edge_u = edge_u.xyz,
                   .edge_v = edge_v.xyz,
                   .normal = normal.xyz,
                   .area = corner.w,
                   .error = edge_u.w,
                   .near_squared = normal.w,
                   .is_triangle = (vmask)edge_v.w,
                   .emission = AG_GATHER_ROW(records(lights), emission, index, active)};
}

AG_INLINE vvec3 along_edges(const shape *face, vvec2 st) {
    return v3_add_scaled(v3_scale(face->edge_u, st.x), face->edge_v, st.y);
}

AG_INLINE vvec3 above_surface(const shape *face, vvec2 st, vfloat height) {
    return v3_add(face->corner, v3_add_scaled(along_edges(face, st), face->normal, height));
}

static vvec2 uv_at(const ag_lights *lights, vuint index, const shape *face, vvec2 st, vmask active) {
    if (!vany(active & ag_emission_is_textured(&face->emission)))
        return (vvec2){0};
    const vrow first = AG_GATHER_ROW(records(lights), uvs[0], index, active);
    const vrow last = AG_GATHER_ROW(records(lights), uvs[1], index, active);
    const vfloat rest = 1.0f - st.x - st.y;
    const vvec2 uv = {first.xyz.x * rest + last.xyz.x * st.x + last.xyz.z * st.y,
                      first.xyz.y * rest + last.xyz.y * st.x + last.w * st.y};
    return v2_select(ag_emission_is_textured(&face->emission), uv, (vvec2){0});
}

/* The triangle's map is from Heitz 2019, "A Low-Distortion Map Between Triangle and Square". */
AG_INLINE vvec2 st_by_area(const shape *face, vvec2 u) {
    const vfloat shift = vkeep(face->is_triangle, 0.5f * vmin(u.x, u.y));
    return (vvec2){u.x - shift, u.y - shift};
}

AG_INLINE vfloat triple_product(vvec3 a, vvec3 b, vvec3 c) {
    return vabs(v3_dot(a, v3_cross(b, c)));
}

/* Van Oosterom and Strackee 1983, "The Solid Angle of a Plane Triangle". */
AG_INLINE vfloat solid_angle_of(vvec3 a, vvec3 b, vvec3 c) {
    return 2.0f * vatan2(triple_product(a, b, c), 1.0f + v3_dot(a, b) + v3_dot(b, c) + v3_dot(a, c));
}

/* Not inlined, so that sampling and evaluating take their decisions from the very same arithmetic. */
static __attribute__((noinline)) void view_from(const shape *face, const ag_light_sample_context *context,
                                                vmask active, view *out) {
    out->to_corner = v3_sub(face->corner, context->position);
    out->height = -v3_dot(out->to_corner, face->normal);
    out->lit = active & (out->height > face->error);
    const vvec3 diagonal = v3_add(face->edge_u, face->edge_v);
    const vfloat half_way = vselect(face->is_triangle, vfloat_of(1.0f / 3.0f), vfloat_of(0.5f));
    const vvec3 to_middle = v3_add_scaled(out->to_corner, diagonal, half_way);
    out->by_solid_angle = out->lit & (v3_dot(to_middle, to_middle) < face->near_squared) &
                          (vsquare(out->height) > LOWEST_HEIGHT * LOWEST_HEIGHT * face->near_squared);
    if (!vany(out->by_solid_angle))
        return;

    out->apex = v3_normalize(out->to_corner);
    out->rim[0] = v3_normalize(v3_add(out->to_corner, face->edge_u));
    out->rim[2] = v3_normalize(v3_add(out->to_corner, face->edge_v));
    out->rim[1] = v3_select(face->is_triangle, out->rim[2], v3_normalize(v3_add(out->to_corner, diagonal)));
    out->first_solid_angle = solid_angle_of(out->apex, out->rim[0], out->rim[1]);
    out->solid_angle = out->first_solid_angle +
                       vkeep(~face->is_triangle, solid_angle_of(out->apex, out->rim[1], out->rim[2]));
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

static vvec2 st_by_solid_angle(const shape *face, const view *seen, vvec2 u) {
    const vfloat area = u.x * seen->solid_angle;
    const vmask second = area > seen->first_solid_angle;
    const vvec3 direction = direction_in_triangle(seen->apex, v3_select(second, seen->rim[1], seen->rim[0]),
                                                  v3_select(second, seen->rim[2], seen->rim[1]),
                                                  area - vkeep(second, seen->first_solid_angle), u.y);
    /* Where that ray meets the plane, by Cramer's rule. */
    const vvec3 moment = v3_cross(seen->to_corner, direction);
    const vfloat cross_length = vselect(face->is_triangle, 2.0f * face->area, face->area);
    const vfloat scale = 1.0f / (cross_length * v3_dot(direction, face->normal));
    const vfloat s = vclamp(v3_dot(moment, face->edge_v) * scale, 0.0f, 1.0f);
    const vfloat t = vat_least(-v3_dot(moment, face->edge_u) * scale, 0.0f);
    return (vvec2){s, vmin(t, 1.0f - vkeep(face->is_triangle, s))};
}

AG_INLINE vrgb radiance_at(const ag_lights *lights, vuint index, const shape *face, vvec2 uv, vmask active) {
    if (!lights->any_details)
        return ag_emission_radiance(lights->description, &face->emission, uv, active);
    _Static_assert(offsetof(area_record, detailed) == offsetof(area_record, uvs[1].y) + 12,
                   "it ends that row");
    const vuint emitter = (vuint)AG_GATHER_ROW(records(lights), uvs[1].y, index, active).w;
    const vmask detailed = active & (emitter != AG_NO_EMITTER);
    return v3_select(detailed, ag_detailed_radiance(lights, emitter, &face->emission, uv, detailed),
                     ag_emission_radiance(lights->description, &face->emission, uv, active & ~detailed));
}

AG_INLINE void evaluate(const ag_lights *lights, vuint index, const shape *face, const view *seen,
                        vfloat distance, vvec2 uv, vmask active, ag_light_eval *out) {
    vfloat pdf_w = distance * distance / face->area * (distance / seen->height);
    if (vany(seen->by_solid_angle))
        pdf_w = vselect(seen->by_solid_angle, 1.0f / seen->solid_angle, pdf_w);
    out->radiance = radiance_at(lights, index, face, uv, active);
    out->pdf_w = vkeep(seen->lit, pdf_w);
    out->emission_pdf = AG_INV_PI / face->area;
    out->heading_pdf_w = AG_INV_PI * vabs(seen->height) / distance;
    out->hittable = active;
}

static void area_sample(const ag_lights *lights, vuint index, const ag_light_sample_context *context, vvec2 u,
                        vmask active, ag_light_sample *out) {
    const shape face = gather_shape(lights, index, active);
    view seen;
    view_from(&face, context, active, &seen);
    vvec2 st = st_by_area(&face, u);
    if (vany(seen.by_solid_angle))
        st = v2_select(seen.by_solid_angle, st_by_solid_angle(&face, &seen, u), st);

    const vvec3 offset = v3_add(seen.to_corner, along_edges(&face, st));
    out->valid = seen.lit;
    out->distance = v3_length(offset);
    out->direction = v3_scale(offset, 1.0f / out->distance);
    out->end = above_surface(&face, st, face.error + ag_ray_drift(out->distance));
    evaluate(lights, index, &face, &seen, out->distance, uv_at(lights, index, &face, st, active), active,
             &out->eval);
}

static void area_eval(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                      const ag_segment *segment, vmask active, ag_light_eval *out) {
    const shape face = gather_shape(lights, index, active);
    view seen;
    view_from(&face, context, active, &seen);
    evaluate(lights, index, &face, &seen, segment->distance, segment->uv, active, out);
}

static void area_emit(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction, vmask active,
                      ag_light_ray *out) {
    const shape face = gather_shape(lights, index, active);
    const vvec2 st = st_by_area(&face, u_position);
    const vframe frame = vframe_around(face.normal);
    const vvec3 local = ag_warp_to_cosine_hemisphere(u_direction);
    out->valid = local.z > 0.0f;
    out->origin = above_surface(&face, st, face.error);
    out->heading = vframe_to_world(&frame, local);
    out->normal = face.normal;
    out->uv = uv_at(lights, index, &face, st, active);
}

const ag_light_class ag_area_light_class = {.prepare_emitters = area_prepare,
                                            .sample = area_sample,
                                            .eval = area_eval,
                                            .emit = area_emit,
                                            .steer = ag_steer_from_surface};
