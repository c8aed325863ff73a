#include "formats/nff/entities.h"

#include "base/limits.h"
#include "formats/nff/polygon.h"
#include "scene/orthonormal.h"

static const ag_nff_fill DEFAULT_FILL = {
    .phong = {.color = {0.8f, 0.8f, 0.8f}, .diffuse = 1.0f}, .ior = 1.0f, .is_default = true};

#define RESERVE(parser, list, extra)                                                                         \
    (ag_reserve(&(list).items, &(list).capacity, (list).count + (extra), sizeof *(list).items) ||            \
     ag_fail_out_of_memory((parser)->statement.err, (parser)->document->path))
#define APPEND(parser, list, item) (RESERVE(parser, list, 1) && ((list).items[(list).count++] = (item), true))

static ag_vec3 vec3_at(const float *numbers) {
    return (ag_vec3){numbers[0], numbers[1], numbers[2]};
}

static float within(ag_nff_parser *parser, const char *what, float value, float high) {
    if (value < 0.0f || value > high)
        ag_nff_warn(&parser->statement, "%s is outside 0 to %g; using the nearer end", what, (double)high);
    return ag_clamp(value, 0.0f, high);
}

static ag_rgb color_at(ag_nff_parser *parser, const float *numbers) {
    const float high = 1e6f;
    return (ag_rgb){within(parser, "a colour", numbers[0], high),
                    within(parser, "a colour", numbers[1], high),
                    within(parser, "a colour", numbers[2], high)};
}

/* Any field starts a view, as files leave out the `v`. */
static bool add_view(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)numbers, (void)count;
    if (parser->view.line == 0)
        parser->view.line = parser->statement.line;
    return true;
}

static bool add_from(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->view.from = vec3_at(numbers);
    parser->view.has_from = true;
    return add_view(parser, numbers, count);
}

static bool add_at(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->view.at = vec3_at(numbers);
    parser->view.has_at = true;
    return add_view(parser, numbers, count);
}

static bool add_up(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->view.up = vec3_at(numbers);
    parser->view.has_up = true;
    return add_view(parser, numbers, count);
}

static bool add_angle(ag_nff_parser *parser, const float *numbers, size_t count) {
    if (!(numbers[0] >= 1e-6f && numbers[0] < 180.0f))
        return ag_nff_fail(&parser->statement, "angle must be above 0 and below 180 degrees, found %g",
                           (double)numbers[0]);
    parser->view.angle = numbers[0];
    return add_view(parser, numbers, count);
}

static bool add_hither(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->view.hither = ag_max(numbers[0], 0.0f);
    return add_view(parser, numbers, count);
}

static bool add_resolution(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    for (int i = 0; i < 2; i++)
        if (numbers[i] < 1.0f || numbers[i] > (float)AG_MAX_IMAGE_SIDE || numbers[i] != floorf(numbers[i]))
            return ag_nff_fail(&parser->statement,
                               "resolution needs whole numbers from 1 to the limit of %u, found %.9g",
                               AG_MAX_IMAGE_SIDE, (double)numbers[i]);
    parser->document->width = (uint32_t)numbers[0];
    parser->document->height = (uint32_t)numbers[1];
    return true;
}

bool ag_nff_finish_view(ag_nff_parser *parser) {
    if (parser->view.line == 0)
        return true;
    parser->statement.line = parser->view.line;
    if (!parser->view.has_from || !parser->view.has_at)
        return ag_nff_fail(&parser->statement, "the view has no \"%s\"",
                           parser->view.has_from ? "at" : "from");
    const ag_vec3 sight = ag_sub(parser->view.at, parser->view.from), forward = ag_normalize(sight);
    if (ag_length(forward) == 0.0f)
        return ag_nff_fail(&parser->statement, "the view's \"from\" and \"at\" are the same point");
    if (!parser->view.has_up) {
        ag_nff_warn(&parser->statement, "the view has no \"up\"; choosing one");
        parser->view.up = fabsf(forward.z) < 0.9f ? (ag_vec3){0, 0, 1} : (ag_vec3){0, 1, 0};
    }
    const ag_vec3 side = ag_cross(forward, ag_normalize(parser->view.up));
    if (ag_length(side) < 1e-6f)
        return ag_nff_fail(&parser->statement, "the view's \"up\" is zero or along the line of sight");
    ag_vec3 right = ag_normalize(side);
    if (!ag_is_perpendicular(right, forward)) /* The product of nearly parallel vectors loses digits. */
        right = ag_normalize(ag_cross(forward, ag_cross(right, forward)));
    ag_nff_document *document = parser->document;
    document->view_line = parser->view.line;
    document->at = parser->view.at;
    document->view = (ag_view){.name = "view",
                               .framing = AG_FRAMING_PIXEL_CENTRES,
                               .position = parser->view.from,
                               .right = right,
                               .up = ag_cross(right, forward),
                               .forward = forward,
                               .half_height = tanf(parser->view.angle * (AG_PI / 360.0f)),
                               .focus_distance = ag_length(sight),
                               .near = parser->view.hither,
                               .far = INFINITY};
    return true;
}

static bool add_background(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    parser->document->background = color_at(parser, numbers);
    return true;
}

static bool add_light_with_color(ag_nff_parser *parser, ag_nff_light light, const float *rest, size_t count) {
    if (count == 1 || count == 2)
        return ag_nff_fail(&parser->statement, "a light's colour needs 3 numbers, found %zu", count);
    light.line = parser->statement.line;
    light.has_color = count > 0;
    if (light.has_color)
        light.color = color_at(parser, rest);
    return APPEND(parser, parser->document->lights, light);
}

static bool add_light(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_light_with_color(parser, (ag_nff_light){.position = vec3_at(numbers)}, numbers + 3, count - 3);
}

static bool add_area_light(ag_nff_parser *parser, const float *numbers, size_t count) {
    const ag_nff_light light = {.position = vec3_at(numbers),
                                .edges = {vec3_at(numbers + 3), vec3_at(numbers + 6)},
                                .is_rectangle = true};
    if (ag_length(ag_cross(light.edges[0], light.edges[1])) == 0.0f)
        return ag_nff_fail(&parser->statement, "the edges of the area light span no area");
    return add_light_with_color(parser, light, numbers + 9, count - 9);
}

static bool add_fill(ag_nff_parser *parser, const float *numbers, size_t count) {
    const float most_weight = 10.0f;
    ag_nff_fill fill = {
        .phong = {.color = color_at(parser, numbers),
                  .diffuse = count > 3 ? within(parser, "Kd", numbers[3], most_weight) : 1.0f,
                  .specular = count > 4 ? within(parser, "Ks", numbers[4], most_weight) : 0.0f,
                  .shine = count > 5 ? numbers[5] : 0.0f,
                  .transmittance = count > 6 ? within(parser, "T", numbers[6], most_weight) : 0.0f},
        .ior = 1.0f};
    if (count > 7 && fill.phong.transmittance > 0.0f && numbers[7] > 0.0f)
        fill.ior = ag_clamp(numbers[7], 0.01f, 100.0f);
    return APPEND(parser, parser->document->fills, fill);
}

static bool current_material(ag_nff_parser *parser, uint32_t *material) {
    if (parser->document->fills.count == 0 && !APPEND(parser, parser->document->fills, DEFAULT_FILL))
        return false;
    *material = (uint32_t)parser->document->fills.count - 1;
    return true;
}

static bool skip_degenerate(ag_nff_parser *parser, const char *what) {
    ag_nff_warn(&parser->statement, "skipping each %s", what);
    return true;
}

static bool add_sphere(ag_nff_parser *parser, const float *numbers, size_t count) {
    if (count > 4)
        ag_nff_warn(&parser->statement, "ellipsoids are not supported; a sphere takes its first radius");
    ag_sphere sphere = {.centre = vec3_at(numbers), .radius = fabsf(numbers[3])};
    if (sphere.radius == 0.0f)
        return skip_degenerate(parser, "sphere of radius 0");
    return current_material(parser, &sphere.material) && APPEND(parser, parser->document->spheres, sphere);
}

static bool add_cone(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    ag_cone cone = {.base = vec3_at(numbers),
                    .base_radius = fabsf(numbers[3]),
                    .apex = vec3_at(numbers + 4),
                    .apex_radius = fabsf(numbers[7])};
    if (ag_length(ag_sub(cone.apex, cone.base)) == 0.0f || cone.base_radius + cone.apex_radius == 0.0f)
        return skip_degenerate(parser, "cone with no length or no radius");
    return current_material(parser, &cone.material) && APPEND(parser, parser->document->cones, cone);
}

static bool add_plane(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    const ag_vec3 points[] = {vec3_at(numbers), vec3_at(numbers + 3), vec3_at(numbers + 6)};
    ag_nff_plane plane = {.point = points[0], .normal = ag_polygon_normal(points, 3)};
    if (ag_length(plane.normal) == 0.0f)
        return skip_degenerate(parser, "plane whose three points lie on a line");
    return current_material(parser, &plane.material) && APPEND(parser, parser->document->planes, plane);
}

/* `stride` is 3 numbers for each vertex, or 6 with its normal. */
static bool append_outline(ag_nff_parser *parser, const float *numbers, uint32_t count, size_t stride) {
    ag_nff_document *document = parser->document;
    uint32_t material = 0, triangle_count = 0;
    if (!current_material(parser, &material) || !RESERVE(parser, document->positions, count) ||
        !RESERVE(parser, document->normals, count) ||
        !RESERVE(parser, document->corners, (size_t)count * 3) ||
        !RESERVE(parser, document->triangle_materials, count))
        return false;
    const size_t first = document->positions.count;
    ag_vec3 *positions = document->positions.items + first;
    for (uint32_t i = 0; i < count; i++)
        positions[i] = vec3_at(numbers + i * stride);
    const ag_vec3 front = stride > 3 ? ag_polygon_normal(positions, count) : (ag_vec3){0};
    for (uint32_t i = 0; i < count; i++) {
        const ag_vec3 normal = stride > 3 ? ag_unit_or_zero(vec3_at(numbers + i * stride + 3)) : (ag_vec3){0};
        document->normals.items[first + i] = ag_scale(normal, ag_dot(normal, front) < 0.0f ? -1.0f : 1.0f);
    }
    if (!ag_polygon_triangulate(positions, count, document->corners.items + document->corners.count,
                                &triangle_count))
        return ag_fail_out_of_memory(parser->statement.err, document->path);
    for (uint32_t i = 0; i < triangle_count * 3; i++)
        document->corners.items[document->corners.count++] += (uint32_t)first;
    for (uint32_t i = 0; i < triangle_count; i++)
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
    return append_outline(parser, numbers + 1, vertex_count, stride);
}

static bool add_polygon(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_outline(parser, numbers, count, 3);
}

static bool add_patch(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->document->has_patches = true;
    return add_outline(parser, numbers, count, 6);
}

static const ag_nff_entity ENTITIES[] = {
    {"p", "polygon", 1, SIZE_MAX, add_polygon},
    {"pp", "patch", 1, SIZE_MAX, add_patch},
    {"s", "sphere", 4, 6, add_sphere},
    {"c", "cone", 8, 8, add_cone},
    {"f", "fill", 3, 8, add_fill},
    {"l", "light", 3, 6, add_light},
    {"b", "background", 3, 3, add_background},
    {"v", "view", 0, 0, add_view},
    {"from", "from", 3, 3, add_from},
    {"at", "at", 3, 3, add_at},
    {"up", "up", 3, 3, add_up},
    {"angle", "angle", 1, 1, add_angle},
    {"hither", "hither", 1, 1, add_hither},
    {"resolution", "resolution", 2, 2, add_resolution},
    {"pl", "plane", 9, 9, add_plane},
    {"la", "area light", 9, 12, add_area_light},
};

const ag_nff_entity *ag_nff_entity_of(ag_token keyword) {
    for (size_t i = 0; i < AG_COUNT_OF(ENTITIES); i++)
        if (ag_token_is(keyword, ENTITIES[i].keyword))
            return &ENTITIES[i];
    return NULL;
}
