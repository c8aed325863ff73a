#include "formats/nff/sight.h"

enum { SIDE = 32, RAYS = SIDE * SIDE };

/* Where a ray lies in its cell: off the axes and diagonals, along which files put edges. */
static const ag_vec2 OFFSET = {0.4142f, 0.5772f};

typedef struct ray_grid {
    const ag_nff_document *document;
    const ag_view *view;
    ag_vec3 directions[RAYS]; /* Their length along the view is 1, so a ray's parameter is a depth. */
    float nearest[RAYS], nearest_front[RAYS];
    float limit[RAYS], last[RAYS]; /* The last surface before the limit, seen or not, or else 0. */
} ray_grid;

typedef struct crossing { /* Of a ray and a surface. */
    float depth;          /* NaN or at most 0 if there is none. */
    bool from_outside;    /* For a polygon, from its anticlockwise side. */
} crossing;

/* The ray starts at the origin. */
typedef void shape_test(const void *shape, ag_vec3 direction, crossing out[2]);

static void record(ray_grid *grid, uint32_t ray, crossing at, uint32_t material) {
    if (at.depth < grid->limit[ray])
        grid->last[ray] = ag_max(grid->last[ray], at.depth);
    if (!(at.depth > grid->view->near))
        return;
    const ag_nff_fill *fill = &grid->document->fills.items[material];
    const bool is_front = at.from_outside != fill->inside_out || !ag_nff_is_opaque(fill);
    if (is_front || !fill->inside_out)
        grid->nearest[ray] = ag_min(grid->nearest[ray], at.depth);
    if (is_front)
        grid->nearest_front[ray] = ag_min(grid->nearest_front[ray], at.depth);
}

typedef struct span { /* Of columns or rows. */
    uint32_t first, end;
} span;

/* The rays that may meet a ball which lies `across` to the side of the line of sight. */
static span span_of(const ray_grid *grid, float across, float depth, float radius, float offset) {
    if (!(depth > radius))
        return (span){0, depth + radius > 0.0f ? SIDE : 0};
    const float low = across - radius, high = across + radius, scale = 0.5f * SIDE / grid->view->half_height;
    const float first = scale * low / (depth - copysignf(radius, -low)) + 0.5f * SIDE - offset;
    const float last = scale * high / (depth - copysignf(radius, high)) + 0.5f * SIDE - offset;
    return (span){(uint32_t)ag_clamp(ceilf(first), 0, SIDE), (uint32_t)ag_clamp(floorf(last) + 1, 0, SIDE)};
}

/* The shape lies within the ball. Both are relative to the eye. */
static void cast(ray_grid *grid, shape_test *test, const void *shape, uint32_t material, ag_vec3 centre,
                 float radius) {
    const ag_view *view = grid->view;
    const float depth = ag_dot(centre, view->forward);
    const span columns = span_of(grid, ag_dot(centre, view->right), depth, radius, OFFSET.x);
    const span rows = span_of(grid, ag_dot(centre, view->up), depth, radius, OFFSET.y);
    for (uint32_t row = rows.first; row < rows.end; row++)
        for (uint32_t ray = row * SIDE + columns.first; ray < row * SIDE + columns.end; ray++) {
            crossing found[2] = {0};
            test(shape, grid->directions[ray], found);
            record(grid, ray, found[0], material);
            record(grid, ray, found[1], material);
        }
}

static void test_plane(const void *shape, ag_vec3 direction, crossing out[2]) {
    const ag_nff_plane *plane = shape;
    const float approach = ag_dot(plane->normal, direction);
    out[0] = (crossing){ag_dot(plane->normal, plane->point) / approach, approach < 0.0f};
}

static void test_triangle(const void *shape, ag_vec3 direction, crossing out[2]) {
    const ag_vec3 *corners = shape;
    ag_vec3 edges[3];
    int left_of = 0;
    for (int i = 0; i < 3; i++) {
        edges[i] = ag_sub(corners[(i + 1) % 3], corners[i]);
        left_of += ag_dot(ag_cross(corners[i], edges[i]), direction) > 0.0f;
    }
    if (left_of % 3 == 0)
        test_plane(&(ag_nff_plane){.point = corners[0], .normal = ag_normalize(ag_cross(edges[0], edges[1]))},
                   direction, out);
}

/* The roots of a t^2 + 2 b t + c, which is negative inside the shape; t counts from `start`. */
static void solve_quadratic(double a, double b, double c, float start, crossing out[2]) {
    const double root = sqrt(b * b - a * c);
    out[0] = (crossing){(float)(start + (-b - root) / a), true};
    out[1] = (crossing){(float)(start + (-b + root) / a), false};
}

static ag_vec3 divide(ag_vec3 a, ag_vec3 b) {
    return (ag_vec3){a.x / b.x, a.y / b.y, a.z / b.z};
}

/* Both quadrics are solved from the ray's nearest point to them, where nothing cancels. */
static void test_ellipsoid(const void *shape, ag_vec3 direction, crossing out[2]) {
    const ag_nff_ellipsoid *ellipsoid = shape;
    const float start = ag_dot(ellipsoid->centre, direction) / ag_dot(direction, direction);
    const ag_vec3 o = divide(ag_sub(ag_scale(direction, start), ellipsoid->centre), ellipsoid->radii);
    const ag_vec3 d = divide(direction, ellipsoid->radii);
    solve_quadratic(ag_dot(d, d), ag_dot(o, d), ag_dot(o, o) - 1.0f, start, out);
}

static void test_cone(const void *shape, ag_vec3 direction, crossing out[2]) {
    const ag_cone *cone = shape;
    const float start = ag_dot(cone->base, direction) / ag_dot(direction, direction);
    const ag_vec3 from_base = ag_sub(ag_scale(direction, start), cone->base);
    const ag_vec3 whole = ag_sub(cone->apex, cone->base), axis = ag_normalize(whole);
    const ag_vec3 o = ag_cross(from_base, axis), d = ag_cross(direction, axis);
    const float length = ag_length(whole), slope = (cone->apex_radius - cone->base_radius) / length;
    const float height = ag_dot(from_base, axis), climb = ag_dot(direction, axis);
    const float radius = cone->base_radius + slope * height, growth = slope * climb;
    solve_quadratic(ag_dot(d, d) - growth * growth, ag_dot(o, d) - radius * growth,
                    ag_dot(o, o) - radius * radius, start, out);
    for (int i = 0; i < 2; i++) {
        const float along = height + (out[i].depth - start) * climb;
        out[i].depth = along >= 0.0f && along <= length ? out[i].depth : 0.0f;
    }
}

static void cast_at_ellipsoid(ray_grid *grid, ag_nff_ellipsoid shape) {
    shape.centre = ag_sub(shape.centre, grid->view->position);
    cast(grid, test_ellipsoid, &shape, shape.material, shape.centre,
         ag_max(shape.radii.x, ag_max(shape.radii.y, shape.radii.z)));
}

static void cast_at_shapes(ray_grid *grid) {
    const ag_nff_document *document = grid->document;
    const ag_vec3 eye = grid->view->position;
    for (size_t i = 0; i < document->triangle_materials.count; i++) {
        ag_vec3 corners[3];
        ag_box box = ag_box_empty();
        for (size_t k = 0; k < 3; k++) {
            corners[k] = ag_sub(document->positions.items[document->corners.items[3 * i + k]], eye);
            box = ag_box_include(box, corners[k]);
        }
        cast(grid, test_triangle, corners, document->triangle_materials.items[i], ag_box_centre(box),
             0.5f * ag_box_diagonal(box));
    }
    for (size_t i = 0; i < document->spheres.count; i++) {
        const ag_sphere *sphere = &document->spheres.items[i];
        const float r = sphere->radius;
        cast_at_ellipsoid(grid, (ag_nff_ellipsoid){sphere->centre, {r, r, r}, sphere->material});
    }
    for (size_t i = 0; i < document->ellipsoids.count; i++)
        cast_at_ellipsoid(grid, document->ellipsoids.items[i]);
    for (size_t i = 0; i < document->cones.count; i++) {
        ag_cone cone = document->cones.items[i];
        cone.base = ag_sub(cone.base, eye);
        cone.apex = ag_sub(cone.apex, eye);
        cast(grid, test_cone, &cone, cone.material, ag_scale(ag_add(cone.base, cone.apex), 0.5f),
             0.5f * ag_length(ag_sub(cone.apex, cone.base)) + ag_max(cone.base_radius, cone.apex_radius));
    }
    for (size_t i = 0; i < document->planes.count; i++) {
        ag_nff_plane plane = document->planes.items[i];
        plane.point = ag_sub(plane.point, eye);
        cast(grid, test_plane, &plane, plane.material, plane.point, INFINITY);
    }
}

static ag_nff_sight summarise(const ray_grid *grid, bool one_sided) {
    const float *depths = one_sided ? grid->nearest_front : grid->nearest;
    uint32_t hits = 0, fronts = 0, hidden = 0;
    for (uint32_t ray = 0; ray < RAYS; ray++) {
        hits += isfinite(depths[ray]) != 0;
        fronts += isfinite(grid->nearest_front[ray]) != 0;
        /* The margin spares a sheet that is made of two polygons, back to back. */
        hidden += isfinite(grid->nearest_front[ray]) && depths[ray] < 0.999f * grid->nearest_front[ray];
    }
    ag_nff_sight sight = {.eye = grid->view->position, .hidden = (float)hidden / ag_max((float)fronts, 1.0f)};
    const uint32_t step =
        (hits / AG_NFF_MAX_SEEN_POINTS + 1) | 1; /* An even one would keep to some columns. */
    for (uint32_t ray = 0, hit = 0; ray < RAYS; ray++)
        if (isfinite(depths[ray]) && hit++ % step == 0)
            sight.points[sight.count++] = ag_add(sight.eye, ag_scale(grid->directions[ray], depths[ray]));
    return sight;
}

static void aim(ray_grid *grid, const ag_nff_document *document, const ag_view *view) {
    *grid = (ray_grid){.document = document, .view = view};
    for (uint32_t ray = 0; ray < RAYS; ray++) {
        const uint32_t column = ray % SIDE, row = ray / SIDE;
        const float x = view->half_height * (2.0f * ((float)column + OFFSET.x) / SIDE - 1.0f);
        const float y = view->half_height * (2.0f * ((float)row + OFFSET.y) / SIDE - 1.0f);
        grid->directions[ray] =
            ag_add(view->forward, ag_add(ag_scale(view->right, x), ag_scale(view->up, y)));
        grid->nearest[ray] = grid->nearest_front[ray] = INFINITY;
    }
}

ag_nff_sight ag_nff_look(const ag_nff_document *document, const ag_view *view, bool one_sided) {
    ray_grid grid;
    aim(&grid, document, view);
    cast_at_shapes(&grid);
    return summarise(&grid, one_sided);
}

/* Looks through the six faces of a cube. A chink of a hundredth lets too little light in to count. */
static bool is_enclosed(const ag_nff_document *document, ag_vec3 point) {
    static const ag_vec3 AXES[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    uint32_t escaped = 0;
    for (int face = 0; face < 6; face++) {
        const ag_view view = {.position = point,
                              .forward = ag_scale(AXES[face % 3], face < 3 ? 1.0f : -1.0f),
                              .right = AXES[(face + 1) % 3],
                              .up = AXES[(face + 2) % 3],
                              .half_height = 1.0f};
        ray_grid grid;
        aim(&grid, document, &view);
        for (uint32_t ray = 0; ray < RAYS; ray++)
            grid.limit[ray] = INFINITY;
        cast_at_shapes(&grid);
        for (uint32_t ray = 0; ray < RAYS; ray++)
            escaped += grid.last[ray] == 0.0f;
        if (escaped > 6 * RAYS / 100)
            return false;
    }
    return true;
}

bool ag_nff_find_room(const ag_nff_document *document, const ag_view *view, bool one_sided, ag_vec3 *lamp) {
    ray_grid grid;
    aim(&grid, document, view);
    cast_at_shapes(&grid);
    const float *depths = one_sided ? grid.nearest_front : grid.nearest;
    uint32_t middle = RAYS;
    for (uint32_t ray = 0; ray < RAYS; ray++)
        if (isfinite(depths[ray]) &&
            (middle == RAYS || ag_length(grid.directions[ray]) < ag_length(grid.directions[middle])))
            middle = ray;
    if (middle == RAYS)
        return false;
    grid.limit[middle] = 0.999f * depths[middle];
    cast_at_shapes(&grid);
    const float wall = grid.last[middle], depth = wall > 0.0f ? wall + 0.2f * (depths[middle] - wall) : 0.0f;
    *lamp = ag_add(view->position, ag_scale(grid.directions[middle], depth));
    return is_enclosed(document, *lamp);
}
