/* Choosing how a triangle or a quad is traced, and how it is sampled if it emits. */
#include "geometry/building/table_builder.h"

static const float FLAT = 1e-4f;         /* A quad that twists by less, for its size, is two triangles. */
static const float LINEAR = 1e-5f;       /* A smaller relative difference is rounding. */
static const float DICED_TWIST = 0.004f; /* What is left in each cell of a curved emitter. */
enum { MAX_DICE = 16 };

typedef struct quad_form {
    ag_vec2 opposite; /* Corner 2, in the basis of the edges from corner 0 to corners 1 and 3. */
    float twist;      /* Corner 2's distance from the plane of the others, over the shorter diagonal. */
    bool convex;
    bool linear_uvs, linear_normals; /* Two triangles interpolate them as the patch does. */
} quad_form;

static bool is_linear(ag_vec3 a, ag_vec3 b, ag_vec3 c, ag_vec3 d, ag_vec2 opposite) {
    const ag_vec3 predicted = ag_add(ag_scale(ag_sub(b, a), opposite.x), ag_scale(ag_sub(d, a), opposite.y));
    return ag_length(ag_sub(predicted, ag_sub(c, a))) <= LINEAR * (ag_length(a) + ag_length(c));
}

static ag_vec3 uv_of(const ag_vertex *vertex) {
    return (ag_vec3){vertex->u, vertex->v, 0.0f};
}

static quad_form form_of(const ag_vertex *vertices, const uint32_t corners[4]) {
    const ag_vertex *a = &vertices[corners[0]], *b = &vertices[corners[1]];
    const ag_vertex *c = &vertices[corners[2]], *d = &vertices[corners[3]];
    const float size =
        ag_min(ag_length(ag_sub(c->position, a->position)), ag_length(ag_sub(d->position, b->position)));
    const ag_vec3 along = ag_scale(ag_sub(b->position, a->position), 1.0f / size);
    const ag_vec3 across = ag_scale(ag_sub(d->position, a->position), 1.0f / size);
    const ag_vec3 diagonal = ag_scale(ag_sub(c->position, a->position), 1.0f / size);
    const ag_vec3 normal = ag_cross(along, across);
    const float area_squared = ag_dot(normal, normal);
    const ag_vec2 opposite = {ag_dot(ag_cross(diagonal, across), normal) / area_squared,
                              ag_dot(ag_cross(along, diagonal), normal) / area_squared};
    return (quad_form){.opposite = opposite,
                       .twist = fabsf(ag_dot(diagonal, ag_normalize(normal))),
                       .convex =
                           opposite.x > FLAT && opposite.y > FLAT && opposite.x + opposite.y > 1.0f + FLAT,
                       .linear_uvs = is_linear(uv_of(a), uv_of(b), uv_of(c), uv_of(d), opposite),
                       .linear_normals = is_linear(a->normal, b->normal, c->normal, d->normal, opposite)};
}

static const ag_material *material_of(const ag_table_builder *builder, ag_part part) {
    return &builder->geometry->description->materials[part.material];
}

static ag_vec2 second_uv_of(const ag_geometry *geometry, uint32_t vertex) {
    return geometry->second_uvs ? geometry->second_uvs[vertex].uv
                                : (ag_vec2){geometry->vertices[vertex].u, geometry->vertices[vertex].v};
}

static ag_part with_emitter(ag_table_builder *builder, ag_emitter_shape shape, const uint32_t corners[3],
                            ag_part part) {
    ag_emitter emitter = {.shape = shape, .material = part.material, .instance = part.instance};
    for (int i = 0; i < 3; i++) {
        const ag_vertex *vertex = &builder->geometry->vertices[corners[i]];
        emitter.corners[i] = vertex->position;
        emitter.uvs[i] = (ag_vec2){vertex->u, vertex->v};
        emitter.second_uvs[i] = second_uv_of(builder->geometry, corners[i]);
        emitter.alphas[i] = builder->has_extras ? builder->geometry->extras[corners[i]].alpha : 1.0f;
    }
    part.emitter = ag_append_emitter(builder, &emitter);
    return part;
}

void ag_append_triangle(ag_table_builder *builder, const uint32_t corners[3], ag_part part) {
    if (builder->out_of_room)
        return;
    if (material_of(builder, part)->emission_count > 0)
        part = with_emitter(builder, AG_EMITTER_TRIANGLE, corners, part);
    ag_append_face(builder, (ag_face){{corners[0], corners[1], corners[2]}, ag_append_part(builder, part)});
}

static void append_halves(ag_table_builder *builder, const uint32_t corners[4], ag_part part, bool paired) {
    const uint32_t index = ag_append_part(builder, part);
    ag_append_face(builder, (ag_face){{corners[0], corners[1], corners[3]},
                                      index | (paired ? AG_FACE_PAIRS_WITH_NEXT : 0u)});
    ag_append_face(builder, (ag_face){{corners[2], corners[3], corners[1]},
                                      index | (paired ? AG_FACE_PAIRS_WITH_PREVIOUS : 0u)});
}

static uint32_t append_point_of_patch(ag_table_builder *builder, const uint32_t corners[4], float s,
                                      float t) {
    const float weights[4] = {(1.0f - s) * (1.0f - t), s * (1.0f - t), s * t, (1.0f - s) * t};
    ag_vertex point = {0};
    ag_vertex_extra extra = {0};
    ag_vec2 second_uv = {0};
    for (int i = 0; i < 4 && !builder->out_of_room; i++) {
        const ag_vertex *corner = &builder->geometry->vertices[corners[i]];
        point.position = ag_add(point.position, ag_scale(corner->position, weights[i]));
        point.normal = ag_add(point.normal, ag_scale(corner->normal, weights[i]));
        point.u += corner->u * weights[i];
        point.v += corner->v * weights[i];
        second_uv.x += second_uv_of(builder->geometry, corners[i]).x * weights[i];
        second_uv.y += second_uv_of(builder->geometry, corners[i]).y * weights[i];
        if (builder->has_extras) {
            const ag_vertex_extra *given = &builder->geometry->extras[corners[i]];
            extra.color = ag_rgb_add(extra.color, ag_rgb_scale(given->color, weights[i]));
            extra.alpha += given->alpha * weights[i];
        }
    }
    return ag_append_vertex(builder, &point, &extra, second_uv);
}

/* Lights sample flat shapes, so an emitting patch becomes a grid of triangles. Each halving of the cells
 * quarters their twist. */
static void append_diced(ag_table_builder *builder, const uint32_t corners[4], uint32_t cells, ag_part part) {
    const uint32_t first = builder->geometry->vertex_count, stride = cells + 1;
    for (uint32_t row = 0; row <= cells; row++)
        for (uint32_t column = 0; column <= cells; column++)
            append_point_of_patch(builder, corners, (float)column / (float)cells, (float)row / (float)cells);
    for (uint32_t row = 0; row < cells; row++)
        for (uint32_t column = 0; column < cells; column++) {
            const uint32_t low = first + row * stride + column, high = low + stride;
            ag_append_triangle(builder, (const uint32_t[]){low, low + 1, high}, part);
            ag_append_triangle(builder, (const uint32_t[]){high + 1, high, low + 1}, part);
        }
}

static bool emission_is_textured(const ag_material *material) {
    for (uint32_t i = 0; i < material->emission_count; i++)
        if (material->emissions[i].texture)
            return true;
    return false;
}

static void append_emitting_quad(ag_table_builder *builder, const uint32_t corners[4], const quad_form *form,
                                 ag_part part) {
    const bool evenly_lit = form->linear_uvs || !emission_is_textured(material_of(builder, part));
    /* Shadow rays stop just short of the parallelogram, so the faces must lie in it to rounding. */
    const ag_vertex *vertices = builder->geometry->vertices;
    const ag_vec3 one_way = ag_add(vertices[corners[0]].position, vertices[corners[2]].position);
    const ag_vec3 other_way = ag_add(vertices[corners[1]].position, vertices[corners[3]].position);
    if (evenly_lit && !ag_emission_needs_details(material_of(builder, part)) &&
        ag_length(ag_sub(one_way, other_way)) <= 0x1p-24f * ag_length(one_way)) {
        const uint32_t spanning[3] = {corners[0], corners[1], corners[3]};
        append_halves(builder, corners, with_emitter(builder, AG_EMITTER_PARALLELOGRAM, spanning, part),
                      form->convex && !(form->linear_uvs && form->linear_normals));
        return;
    }
    const float cells = form->convex && evenly_lit ? ceilf(sqrtf(form->twist / DICED_TWIST)) : MAX_DICE;
    append_diced(builder, corners, (uint32_t)ag_clamp(cells, 1.0f, MAX_DICE), part);
}

void ag_append_quad(ag_table_builder *builder, const uint32_t corners[4], ag_part part) {
    if (builder->out_of_room)
        return;
    const quad_form form = form_of(builder->geometry->vertices, corners);
    if (material_of(builder, part)->emission_count > 0)
        append_emitting_quad(builder, corners, &form, part);
    else if (form.convex && form.twist <= FLAT)
        append_halves(builder, corners, part,
                      builder->has_extras || builder->has_second_uvs || !form.linear_uvs ||
                          !form.linear_normals);
    else
        ag_append_shape(builder, &(ag_shape){.kind = AG_SHAPE_PATCH,
                                             .part = ag_append_part(builder, part),
                                             .corners = {corners[0], corners[1], corners[2], corners[3]}});
}
