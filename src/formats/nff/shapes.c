/* The entities that are shapes. */
#include "base/limits.h"
#include "formats/nff/entities.h"
#include "formats/nff/solids.h"
#include "formats/polygons/polygon.h"
#include "scene/orthonormal.h"

static bool skip_degenerate(ag_nff_parser *parser, const char *what) {
    ag_nff_warn(&parser->statement, "skipping each %s", what);
    parser->document->has_skipped_shapes = true;
    return true;
}

/* For a shape that version 1.0.0 skipped or drew otherwise. It may bring in the default fill. */
static void mark_new_outline(ag_nff_parser *parser) {
    parser->document->has_new_outlines = true;
    parser->document->corrected_parts |= AG_PART_GEOMETRY;
    if (parser->fill == AG_NFF_NO_FILL)
        parser->document->corrected_parts |= AG_PART_MATERIALS;
}

/* Whether rounding can swallow something of this size there. */
static bool is_speck(ag_vec3 place, float size) {
    return size < 0x1p-20f * ag_length(place);
}

static ag_box bounds_of(const ag_vec3 *points, uint32_t count) {
    ag_box box = ag_box_empty();
    for (uint32_t i = 0; i < count; i++)
        box = ag_box_include(box, points[i]);
    return box;
}

/* For a shape that can be a lamp. */
static bool current_material(ag_nff_parser *parser, bool inside_out, uint32_t *material) {
    if (!parser->in_lamp)
        return ag_nff_current_fill(parser, inside_out, material);
    if (inside_out)
        ag_nff_warn(&parser->statement, "a lamp shines outwards, even if its radius is negative");
    *material = parser->document->lamps.items[parser->document->lamps.count - 1].material;
    return true;
}

static bool unlit_material(ag_nff_parser *parser, bool inside_out, uint32_t *material) {
    if (parser->in_lamp)
        ag_nff_warn(&parser->statement, "cones and planes cannot be lamps; they take the last \"f\"");
    return ag_nff_current_fill(parser, inside_out, material);
}

static bool add_lamp_part(ag_nff_parser *parser, ag_nff_lamp_part part) {
    ag_nff_document *document = parser->document;
    document->lamps.items[document->lamps.count - 1].part_count++;
    return AG_NFF_APPEND(parser, document->lamp_parts, part);
}

/* The sizes along x, y and z that follow a centre. As in assimp, one that is left out is the first, or 1. */
static ag_vec3 radii_of(const float *numbers, size_t count) {
    const float x = count > 3 ? fabsf(numbers[3]) : 1.0f;
    return (ag_vec3){x, count > 4 ? fabsf(numbers[4]) : x, count > 5 ? fabsf(numbers[5]) : x};
}

static bool add_sphere(ag_nff_parser *parser, const float *numbers, size_t count) {
    ag_nff_document *document = parser->document;
    const ag_vec3 centre = ag_nff_vec3(numbers), radii = radii_of(numbers, count);
    const bool is_round = radii.x == radii.y && radii.x == radii.z;
    if (!is_round)
        mark_new_outline(parser);
    if (radii.x == 0.0f || radii.y == 0.0f || radii.z == 0.0f)
        return skip_degenerate(parser, "sphere of radius 0");
    uint32_t material = 0;
    const float outline = AG_PI * ag_dot(radii, radii) / 3.0f;
    if (!current_material(parser, numbers[3] < 0.0f, &material) ||
        (parser->in_lamp && !add_lamp_part(parser, (ag_nff_lamp_part){.centre = centre, .area = outline})))
        return false;
    return is_round
               ? AG_NFF_APPEND(parser, document->spheres, ((ag_sphere){centre, radii.x, material}))
               : AG_NFF_APPEND(parser, document->ellipsoids, ((ag_nff_ellipsoid){centre, radii, material}));
}

static bool add_cone(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    ag_cone cone = {.base = ag_nff_vec3(numbers),
                    .base_radius = fabsf(numbers[3]),
                    .apex = ag_nff_vec3(numbers + 4),
                    .apex_radius = fabsf(numbers[7])};
    const float length = ag_length(ag_sub(cone.apex, cone.base)), width = cone.base_radius + cone.apex_radius;
    if (length == 0.0f && width > 0.0f && is_speck(cone.base, width))
        return AG_NFF_APPEND(parser, parser->document->collapsed, cone.base);
    if (length == 0.0f || width == 0.0f)
        return skip_degenerate(parser, "cone with no length or no radius");
    const bool inside_out = ag_max(numbers[3], numbers[7]) <= 0.0f;
    if (!inside_out && ag_min(numbers[3], numbers[7]) < 0.0f)
        ag_nff_warn(&parser->statement, "a cone has radii of both signs; they count as positive");
    return unlit_material(parser, inside_out, &cone.material) &&
           AG_NFF_APPEND(parser, parser->document->cones, cone);
}

/* Its three points may lie anywhere in it, so the one nearest the origin takes their place. */
static ag_nff_plane exact_plane(const ag_nff_parser *parser) {
    const ag_dvec3 first = ag_nff_exact_point(parser, 0);
    const ag_dvec3 normal = ag_dcross(ag_dsub(ag_nff_exact_point(parser, 3), first),
                                      ag_dsub(ag_nff_exact_point(parser, 6), first));
    const double length = ag_dlength(normal);
    if (length == 0.0)
        return (ag_nff_plane){0};
    const ag_dvec3 unit = ag_dscale(normal, 1.0 / length);
    return (ag_nff_plane){.point = ag_narrow(ag_dscale(unit, ag_ddot(unit, first))),
                          .normal = ag_narrow(unit)};
}

static bool add_plane(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    const ag_vec3 points[] = {ag_nff_vec3(numbers), ag_nff_vec3(numbers + 3), ag_nff_vec3(numbers + 6)};
    ag_nff_plane plane = {.point = points[0], .normal = ag_polygon_normal(points, 3)};
    const bool is_rounded_away =
        ag_length(plane.normal) == 0.0f && is_speck(points[0], ag_box_diagonal(bounds_of(points, 3)));
    if (parser->document->is_recentred || is_rounded_away)
        plane = exact_plane(parser);
    if (ag_length(plane.normal) == 0.0f)
        return skip_degenerate(parser, "plane whose three points lie on a line");
    if (is_rounded_away)
        mark_new_outline(parser);
    return unlit_material(parser, false, &plane.material) &&
           AG_NFF_APPEND(parser, parser->document->planes, plane);
}

/* `triangles` index `corners`. */
static ag_nff_lamp_part polygon_as_lamp_part(const ag_vec3 *corners, uint32_t count,
                                             const uint32_t *triangles, uint32_t triangle_count) {
    ag_nff_lamp_part part = {.normal = ag_polygon_normal(corners, count)};
    for (const uint32_t *at = triangles; at < triangles + (size_t)3 * triangle_count; at += 3) {
        const ag_vec3 a = corners[at[0]], ab = ag_sub(corners[at[1]], a), ac = ag_sub(corners[at[2]], a);
        const ag_vec3 centroid = ag_add(a, ag_scale(ag_add(ab, ac), 1.0f / 3.0f));
        const float area = 0.5f * ag_length(ag_cross(ab, ac));
        part.area += area;
        if (area > 0.0f)
            part.centre = ag_add(part.centre, ag_scale(ag_sub(centroid, part.centre), area / part.area));
    }
    return part;
}

/* `stride` is 3 numbers for each vertex, or 6 with its normal. */
static bool append_outline(ag_nff_parser *parser, const float *numbers, uint32_t count, size_t stride,
                           bool inside_out) {
    ag_nff_document *document = parser->document;
    uint32_t material = 0;
    if (!current_material(parser, inside_out, &material) ||
        !AG_NFF_RESERVE(parser, document->positions, count) ||
        !AG_NFF_RESERVE(parser, document->normals, count) ||
        !AG_NFF_RESERVE(parser, document->corners, (size_t)count * 3) ||
        !AG_NFF_RESERVE(parser, document->triangle_materials, count))
        return false;
    const size_t first = document->positions.count;
    ag_vec3 *positions = document->positions.items + first;
    for (uint32_t i = 0; i < count; i++)
        positions[i] = ag_nff_vec3(numbers + i * stride);
    const ag_vec3 front = stride > 3 ? ag_polygon_normal(positions, count) : (ag_vec3){0};
    for (uint32_t i = 0; i < count; i++) {
        const ag_vec3 normal =
            stride > 3 ? ag_unit_or_zero(ag_nff_vec3(numbers + i * stride + 3)) : (ag_vec3){0};
        document->normals.items[first + i] = ag_scale(normal, ag_dot(normal, front) < 0.0f ? -1.0f : 1.0f);
    }
    uint32_t *triangles = document->corners.items + document->corners.count;
    ag_triangulation cut;
    if (!ag_polygon_triangulate(positions, count, triangles, &cut))
        return ag_fail_out_of_memory(parser->statement.err, document->path);
    if (cut.crosses_itself)
        ag_nff_warn(&parser->statement, "a polygon crosses itself, so parts of it may be missing or filled");
    document->has_skipped_shapes |= cut.triangle_count == 0;
    if (cut.triangle_count == 0 && is_speck(positions[0], ag_box_diagonal(bounds_of(positions, count))) &&
        !AG_NFF_APPEND(parser, document->collapsed, positions[0]))
        return false;
    if (parser->in_lamp && cut.triangle_count > 0 &&
        !add_lamp_part(parser, polygon_as_lamp_part(positions, count, triangles, cut.triangle_count)))
        return false;
    for (uint32_t i = 0; i < cut.triangle_count * 3; i++)
        document->corners.items[document->corners.count++] += (uint32_t)first;
    for (uint32_t i = 0; i < cut.triangle_count; i++)
        document->triangle_materials.items[document->triangle_materials.count++] = material;
    document->positions.count = document->normals.count = first + count;
    return true;
}

static bool add_outline(ag_nff_parser *parser, const float *numbers, size_t count, size_t stride) {
    if (numbers[0] < 0.0f || numbers[0] != floorf(numbers[0]))
        return ag_nff_fail(&parser->statement, "%g is no count of vertices", (double)numbers[0]);
    if (numbers[0] > (float)AG_MAX_POLYGON_VERTICES)
        return ag_nff_fail(&parser->statement, "%.0f vertices are more than the limit of %u for one polygon",
                           (double)numbers[0], AG_MAX_POLYGON_VERTICES);
    const uint32_t vertex_count = (uint32_t)numbers[0];
    if (count - 1 < vertex_count * stride)
        return ag_nff_fail(&parser->statement, "a polygon of %u vertices needs %zu numbers, found %zu",
                           vertex_count, vertex_count * stride, count - 1);
    if (count - 1 > vertex_count * stride)
        ag_nff_warn(&parser->statement, "ignoring the numbers after a polygon's last vertex");
    if (vertex_count < 3)
        return skip_degenerate(parser, "polygon of fewer than 3 vertices");
    return append_outline(parser, numbers + 1, vertex_count, stride, false);
}

static bool add_polygon(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_outline(parser, numbers, count, 3);
}

static bool add_patch(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->document->has_patches = true;
    return add_outline(parser, numbers, count, 6);
}

static bool add_solid(ag_nff_parser *parser, const ag_nff_solid *solid, const float *numbers, size_t count) {
    const ag_vec3 radii = radii_of(numbers, count);
    if (ag_length(radii) == 0.0f)
        return skip_degenerate(parser, "solid of radius 0");
    mark_new_outline(parser);
    for (uint32_t face = 0; face < solid->face_count; face++) {
        float outline[3 * AG_NFF_MAX_SOLID_SIDES];
        for (size_t i = 0; i < solid->sides; i++) {
            const ag_vec3 vertex = solid->vertices[solid->faces[face][i]];
            outline[3 * i] = numbers[0] + radii.x * vertex.x;
            outline[3 * i + 1] = numbers[1] + radii.y * vertex.y;
            outline[3 * i + 2] = numbers[2] + radii.z * vertex.z;
        }
        if (!append_outline(parser, outline, solid->sides, 3, count > 3 && numbers[3] < 0.0f))
            return false;
    }
    return true;
}

static bool add_tetrahedron(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_solid(parser, &ag_nff_tetrahedron, numbers, count);
}

static bool add_hexahedron(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_solid(parser, &ag_nff_hexahedron, numbers, count);
}

static bool add_octahedron(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_solid(parser, &ag_nff_octahedron, numbers, count);
}

static bool add_dodecahedron(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_solid(parser, &ag_nff_dodecahedron, numbers, count);
}

static const ag_nff_entity SHAPES[] = {
    {"p", "polygon", 1, SIZE_MAX, add_polygon, 1, 3},
    {"pp", "patch", 1, SIZE_MAX, add_patch, 1, 6},
    {"s", "sphere", 4, 6, add_sphere, 0, 6},
    {"c", "cone", 8, 8, add_cone, 0, 4},
    {"pl", "plane", 9, 9, add_plane, 0, 3},
    {"tet", "tetrahedron", 3, 6, add_tetrahedron, 0, 6},
    {"hex", "hexahedron", 3, 6, add_hexahedron, 0, 6},
    {"oct", "octahedron", 3, 6, add_octahedron, 0, 6},
    {"dod", "dodecahedron", 3, 6, add_dodecahedron, 0, 6},
};

const ag_nff_entity *ag_nff_shape_of(ag_token keyword) {
    return ag_nff_find_entity(keyword, SHAPES, AG_COUNT_OF(SHAPES));
}
